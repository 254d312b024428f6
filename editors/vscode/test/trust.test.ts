// A workspace that names its own server, in a real VS Code that has not been told to trust it.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";

import { eventually, expectText } from "./support/eventually";
import { SERVER } from "./support/paths";
import { inVsCode } from "./support/suite";

/** It notes each of its starts in a file beside it, and then is the real server. */
const WRAPPER = `#!/bin/sh\necho start >> "$0.log"\nexec "${SERVER}" "$@"\n`;

const test = inVsCode({
  settings: { "security.workspace.trust.enabled": true },
  prepare(folder) {
    const wrapper = path.join(folder, "wrapper");
    fs.writeFileSync(wrapper, WRAPPER, { mode: 0o755 });
    fs.writeFileSync(`${wrapper}.log`, "");
    fs.mkdirSync(path.join(folder, ".vscode"));
    const settings = JSON.stringify({ "tip.server.path": wrapper });
    fs.writeFileSync(path.join(folder, ".vscode/settings.json"), settings);
  },
});

test("a workspace chooses the server only once it is trusted", async (code, { folder }) => {
  await code.open("fill.tip");
  await expectText(() => code.line(9), "return i; = 10");
  assert.equal(startsIn(folder), 0);

  await code.trust();
  await eventually(() => {
    assert.equal(startsIn(folder), 1);
  });
});

test("the command restarts the server", async (code, { folder }) => {
  await code.open("nested.tip");
  await expectText(() => code.line(12), "return i; = 10");
  const starts = startsIn(folder);
  await code.command("TIP: Restart Server");
  await eventually(() => {
    assert.equal(startsIn(folder), starts + 1);
  });
  await code.open("fill.tip");
  await expectText(() => code.line(9), "return i; = 10");
});

function startsIn(folder: string): number {
  return fs.readFileSync(path.join(folder, "wrapper.log"), "utf8").split("\n").length - 1;
}
