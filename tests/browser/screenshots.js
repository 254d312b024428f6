// Takes the pictures of the stepping page that the manual shows, for `scripts/take-screenshots.sh`.

import { join } from "node:path";

import { example, graph, program, ROOT, startBrowser } from "./browser.js";

const PICTURES = /** @type {const} */ ([
  ["stepping-light", "lectures/thresholds", 10, "light", { width: 1280, height: 720 }],
  ["stepping-plot", "gopan-reps/two-phases", 28, "light", { width: 1280, height: 720 }, "lookahead"],
  ["stepping-dark", "lectures/narrowing", 8, "dark", { width: 600, height: 720 }],
]);

const browser = await startBrowser();
for (const [name, source, step, colorScheme, viewport, solver] of PICTURES) {
  const html = graph(example(source), "html", ...(solver ? ["--solver", solver] : []));
  const page = await browser.open(html, { step, colorScheme, viewport });
  await page.screenshot({ path: join(ROOT, `docs/images/${name}.png`) });
}
const loops = await browser.open(graph(program("gauss.sip"), "html", "--function", "eliminate"));
await loops.screenshot({ path: join(ROOT, "docs/images/stepping-loops.png") });
await browser.stop();
