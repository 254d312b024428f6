// The order in which the server is looked for.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";

import { findServer, type Places } from "../src/server-path";

const top = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "tip-places-")));
after(() => {
  fs.rmSync(top, { recursive: true });
});

const bundled = program("extension/bin/tip-lsp");
const installed = program("installed/tip-lsp");
const inWorkspace = program("workspace/tools/tip-lsp");
process.chdir(path.join(top, "workspace"));

test("the server inside the extension comes first, then the one on PATH", () => {
  assert.equal(find({}), bundled);
  assert.equal(find({ extensionFolder: top }), installed);
  assert.equal(find({ extensionFolder: top, searchPath: "" }), undefined);
});

test("the setting may be a name, an absolute path or a path from home", () => {
  process.env.HOME = top;
  assert.equal(find({ setting: "tip-lsp" }), installed);
  assert.equal(find({ setting: inWorkspace }), inWorkspace);
  assert.equal(find({ setting: "~/installed/tip-lsp" }), installed);
});

test("a setting that names no program gets no other in its place", () => {
  assert.equal(find({ setting: path.join(top, "absent") }), undefined);
  assert.equal(find({ setting: path.join(top, "installed") }), undefined);
});

test("only a trusted workspace gives a relative path a meaning", () => {
  assert.equal(find({ setting: "tools/tip-lsp", trustedFolder: process.cwd() }), inWorkspace);
  assert.equal(find({ setting: "tools/tip-lsp" }), undefined);
  assert.equal(find({ setting: "tip-lsp", searchPath: "tools" }), undefined);
});

function find(places: Partial<Places>): string | undefined {
  return findServer({
    setting: "",
    extensionFolder: path.join(top, "extension"),
    trustedFolder: undefined,
    searchPath: [top, path.join(top, "installed")].join(path.delimiter),
    ...places,
  });
}

function program(name: string): string {
  const file = path.join(top, name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, "", { mode: 0o755 });
  return file;
}
