// @ts-check
// `tip-lsp check --format sarif` against the schema of SARIF 2.1.0, with the formats of its strings.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import Ajv from "ajv";

const BINARY =
  process.env.TIP_LSP ?? fileURLToPath(new URL("../../target/debug/tip-lsp", import.meta.url));
const SCHEMA = createRequire(import.meta.url)(
  "@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json",
);

/** A name for each character of ASCII that a name can have, and some that look like parts of URIs. */
const NAMES = [
  ...Array.from({ length: 127 }, (_, code) => `a${String.fromCharCode(code + 1)}b`),
  ...["c:", "file:x", "%41", "%zz", "[::1]", "é😀"],
]
  .filter((name) => !name.includes("/"))
  .map((name) => `${name}.tip`);

const root = realpathSync(mkdtempSync(join(tmpdir(), "tip-sarif-")));
after(() => rmSync(root, { recursive: true }));

const ajv = new Ajv({ format: "full", schemaId: "auto", allErrors: true });
ajv.addMetaSchema(createRequire(import.meta.url)("ajv/lib/refs/json-schema-draft-04.json"));
const validate = ajv.compile(SCHEMA);

/**
 * The results of a log, which has to be valid.
 * @param {string} folder
 * @param {string} path
 * @returns {any[]}
 */
function resultsOf(folder, path) {
  const flags = ["check", "--format", "sarif", path];
  const log = JSON.parse(spawnSync(BINARY, flags, { cwd: folder, encoding: "utf8" }).stdout);
  validate(log);
  assert.deepEqual(validate.errors, null);
  return log.runs[0].results;
}

test("a log is valid and names each file, however awkward its path", () => {
  const folder = join(root, "[week|1]");
  mkdirSync(join(folder, "below"), { recursive: true });
  for (const name of NAMES) {
    writeFileSync(join(folder, name), "main() { return [1, 2][input]; }");
  }
  const paths = NAMES.map((name) => join(folder, name)).sort();
  const ways = [[folder, "."], [folder, "below/.."], [join(folder, "below"), ".."], [root, folder]];
  for (const [start, path] of ways) {
    const found = resultsOf(start, path).map((result) => {
      const { uri } = result.locations[0].physicalLocation.artifactLocation;
      assert.ok(!uri.split("/").includes(".."), uri);
      return fileURLToPath(new URL(uri, pathToFileURL(`${start}/`)));
    });
    assert.deepEqual(found.sort(), paths);
  }
});

test("a log with every code is valid", () => {
  const folder = join(root, "codes");
  mkdirSync(folder);
  const explain = (/** @type {string[]} */ ...code) =>
    execFileSync(BINARY, ["explain", ...code], { encoding: "utf8" });
  const codes = explain().match(/^\S+/gm) ?? [];
  for (const code of codes) {
    writeFileSync(join(folder, `${code}.tip`), explain(code).match(/^    .*/gm)?.join("\n") ?? "");
  }
  const found = new Set(resultsOf(folder, ".").map((result) => result.ruleId));
  assert.deepEqual([...found].sort(), [...codes].sort());
});

test("the schema refuses a URI with a bracket", () => {
  const log = (/** @type {string} */ uri) => ({
    version: "2.1.0",
    runs: [{ tool: { driver: { name: "x" } }, artifacts: [{ location: { uri } }] }],
  });
  assert.deepEqual([validate(log("file:///a.tip")), validate(log("file:///[a].tip"))], [true, false]);
});
