// Takes the pictures of the stepping page that the manual shows.

import { readFileSync } from "node:fs";
import { join } from "node:path";

import { graph, ROOT, startBrowser } from "./browser.js";

const PICTURES = /** @type {const} */ ([
  ["stepping-light", "lectures/thresholds", 10, "light", { width: 1280, height: 720 }],
  ["stepping-dark", "lectures/narrowing", 8, "dark", { width: 760, height: 720 }],
]);

const browser = await startBrowser();
for (const [name, example, step, colorScheme, viewport] of PICTURES) {
  const program = readFileSync(join(ROOT, `docs/examples/${example}.tip`), "utf8");
  const page = await browser.open(graph(program, "html"), { step, colorScheme, viewport });
  await page.screenshot({ path: join(ROOT, `docs/images/${name}.png`) });
}
await browser.stop();
