// What the stepping page says of the checks that fail or are not proved.

import assert from "node:assert/strict";
import { test } from "node:test";

import { graph, program } from "./browser.js";
import { browserForTests, isInSight, texts } from "./support.js";

const browser = await browserForTests();

/**
 * For each context of a function, the text that is underlined and the points that are marked.
 * @param {string} source
 * @param {string} name
 */
async function marksByContext(source, name) {
  const page = await browser.open(graph(source, "html", "--function", name));
  const marks = [];
  for (const index of (await texts(page, "#context option")).keys()) {
    await page.getByLabel("Calling context").selectOption({ index });
    marks.push([(await texts(page, ".alarm")).join(""), await page.locator(".point:is(.error, .warning)").count()]);
  }
  return marks;
}

test("all alarms are listed, errors first, and each leads to its statement", async () => {
  const page = await browser.open(graph(program("three-alarms.tip"), "html"));
  assert.deepEqual(await texts(page, "#alarms button"), ["line 9", "line 6", "line 7"]);
  assert.deepEqual(await texts(page, "#alarms .error button"), ["line 9"]);
  await page.getByRole("button", { name: "line 7" }).click();
  assert.deepEqual(await texts(page, "pre .current, #alarms button"), ["a[i] = 2;", "line 7"]);
});

test("a small panel opens with the failing check and its message in sight", async () => {
  const viewport = { width: 420, height: 640 };
  const page = await browser.open(graph(program("three-alarms.tip"), "html"), { viewport });
  assert.ok(await isInSight(page, ".point.error"));
  assert.ok(await isInSight(page, "#alarms .error"));
  await page.getByRole("button", { name: "Source" }).click();
  assert.ok(await isInSight(page, ".alarm.error"));
});

test("a failure is marked only in its own context, on which the page opens", async () => {
  const source = program("contexts.tip");
  assert.deepEqual(await marksByContext(source, "sumRange"), [["", 0], ["", 0], ["a[i]", 1]]);

  const page = await browser.open(graph(source, "html", "--function", "sumRange"));
  assert.match(await page.getByLabel("Calling context").inputValue(), /^⚠ .*context 3 of 3$/);
  await page.getByLabel("Calling context").selectOption({ index: 0 });
  assert.deepEqual(await texts(page, "#alarms li"), ["line 11: a[i] is safe in this context; its error is from another"]);
});

test("a context is not blamed for a call whose arguments cover its own", async () => {
  const source = `get(a, i) { return a[i]; }
main() { var a; a = [1, 2]; return get(a, 1) + get(a, input); }`;
  assert.deepEqual((await marksByContext(source, "get")).sort(), [["", 0], ["a[i]", 1]]);
});

test("of two contexts that share a call, only one is marked", async () => {
  const source = `get(a, i) { return a[i]; }
pass(a, i) { return get(a, i); }
main() { var a; a = [1, 2]; return pass(a, 1) + pass(a, input); }`;
  assert.deepEqual((await marksByContext(source, "get")).sort(), [["", 0], ["a[i]", 1]]);
});

test("a null is marked in its own context at an index, and claimed for none elsewhere", async () => {
  /** @param {string} use */
  const source = (use) => `get(a) { return ${use}; }\nmain() { return get([1]) + get(input ? null : [2]); }`;
  assert.deepEqual((await marksByContext(source("a[0]"), "get")).sort(), [["", 0], ["a[0]", 1]]);
  const page = await browser.open(graph(source("#a"), "html", "--function", "get"));
  assert.match((await texts(page, "#alarms li")).join(), /^line 1: in this context or another, a can be null/);
});

test("of two checks, one inside the other, each context marks its own", async () => {
  const source = `get(a, b, i) { return a[b[i]]; }
main() { return get([1, 2], [0, 0], input) + get([1], [input], 0); }`;
  assert.deepEqual((await marksByContext(source, "get")).sort(), [["a[b[i]]", 1], ["b[i]", 1]]);
});
