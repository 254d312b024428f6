// Takes the manual's pictures of VS Code. `scripts/take-screenshots.sh` prepares and runs this.

import * as fs from "node:fs";
import * as path from "node:path";

import { startSession } from "../test/support/code-server";
import { expectText } from "../test/support/eventually";
import { CHECKOUT } from "../test/support/paths";
import { Workbench } from "../test/support/workbench";

/** A larger font and less around the editor. The hints keep the colours that a user gets. */
const APPEARANCE = {
  "breadcrumbs.enabled": false,
  "editor.fontFamily": "'JetBrains Mono', 'DejaVu Sans Mono'",
  "editor.fontSize": 15,
  "editor.hover.above": false,
  "editor.lightbulb.enabled": "off",
  "editor.occurrencesHighlight": "off",
  "editor.padding.top": 10,
  "editor.renderLineHighlight": "none",
  "editor.scrollBeyondLastLine": false,
  "editor.stickyScroll.enabled": false,
  "editor.wordWrap": "on",
  "workbench.activityBar.location": "hidden",
  "workbench.colorTheme": "Default Dark Modern",
};

const session = await startSession({
  settings: APPEARANCE,
  display: { deviceScaleFactor: 2, colorScheme: "dark" },
  prepare(folder) {
    for (const example of ["histogram.tip", "lectures/narrowing.tip"]) {
      const source = path.join(CHECKOUT, "docs/examples", example);
      fs.copyFileSync(source, path.join(folder, path.basename(example)));
    }
  },
});
try {
  const code = new Workbench(session.page);
  await photographError(code);
  await code.reset();
  await code.command("View: Toggle Primary Side Bar Visibility");
  await photographGraph(code);
} finally {
  await session.close();
}

async function photographError(code: Workbench): Promise<void> {
  await openAlone(code, "histogram.tip", { width: 852, height: 556 });
  await expectText(() => code.line(11), /bucket ∈/);
  await code.goTo(12, 14);
  await expectText(() => code.hover(), /fails with input.*bucket ∈/);
  await photograph(code, "vscode.png");
}

async function photographGraph(code: Workbench): Promise<void> {
  await openAlone(code, "narrowing.tip", { width: 1200, height: 770 });
  await code.command("TIP: Show Stepping Graph");
  await code.webview().locator('#marks [data-kind="widen"]').first().click();
  await photograph(code, "vscode-graph.png");
}

async function openAlone(
  code: Workbench,
  name: string,
  size: { width: number; height: number },
): Promise<void> {
  await code.open(name);
  await code.command("View: Toggle Primary Side Bar Visibility");
  await code.page.setViewportSize(size);
}

/** Everything from the tabs down. */
async function photograph({ page }: Workbench, name: string): Promise<void> {
  await page.mouse.move(0, 0);
  const { width = 0, height = 0 } = page.viewportSize() ?? {};
  const top = (await page.locator(".part.editor").boundingBox())?.y ?? 0;
  await page.screenshot({
    path: path.join(CHECKOUT, "docs/images", name),
    clip: { x: 0, y: top, width, height: height - top },
    animations: "disabled",
  });
}
