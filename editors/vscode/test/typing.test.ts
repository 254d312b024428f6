// Hints keep up with steady typing. VS Code paces its requests by the answers that it has had, so
// this takes a session of its own, whose first answer is slow.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";

import { eventually, PATIENCE_MILLISECONDS } from "./support/eventually";
import { SERVER } from "./support/paths";
import { inVsCode } from "./support/suite";
import type { Workbench } from "./support/workbench";

/** Less than the 625 ms that VS Code waits after a slow answer. */
const BETWEEN_KEYS_MILLISECONDS = 350;

/** The server behind a pipe that holds up the first request for hints, and then leaves a file. */
const SLOW_STARTER = `#!${process.execPath}
const stdio = ["pipe", "inherit", "inherit"];
const server = require("child_process").spawn(${JSON.stringify(SERVER)}, { stdio });
server.on("exit", process.exit);
(async () => {
  let isFirst = true;
  for await (const chunk of process.stdin) {
    if (isFirst && chunk.includes("textDocument/inlayHint")) {
      isFirst = false;
      await require("timers/promises").setTimeout(5000);
      require("fs").writeFileSync(__filename + ".started", "");
    }
    server.stdin.write(chunk);
  }
  server.stdin.end();
})();`;

const test = inVsCode({
  prepare(folder) {
    fs.writeFileSync(path.join(folder, "new.tip"), "");
    fs.writeFileSync(path.join(folder, "server"), SLOW_STARTER, { mode: 0o755 });
    fs.mkdirSync(path.join(folder, ".vscode"));
    const settings = JSON.stringify({ "tip.server.path": "./server" });
    fs.writeFileSync(path.join(folder, ".vscode/settings.json"), settings);
  },
});

test("a hint comes, and stays on its line after Enter, with no pause", async (code, { folder }) => {
  await code.open("new.tip");
  await eventually(() => fs.statSync(path.join(folder, "server.started")));
  await code.command("View: Focus First Editor Group");
  await code.type("x = 6 * 7;\n// ");
  await typeUntilLineIs(code, "x = 6 * 7; x = 42");

  await code.press("ArrowUp");
  await code.press("End");
  await code.type("\n// ");
  await typeUntilLineIs(code, "x = 6 * 7; x = 42");
  assert.match(await code.line(2), /^\/\/ -+$/);
});

/** Presses a key again and again, until the first line is drawn with a text. */
async function typeUntilLineIs(code: Workbench, expected: string): Promise<void> {
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  let line: string;
  do {
    await code.page.keyboard.type("-", { delay: BETWEEN_KEYS_MILLISECONDS });
    line = await code.line(1);
  } while (line !== expected && Date.now() < deadline);
  assert.equal(line, expected);
}
