// The stepping page in an editor's panel, with a stand-in for the editor.

import assert from "node:assert/strict";
import { test } from "node:test";

import { askForGraph, example, graph, program } from "./browser.js";
import { browserForTests, counter, isInSight, texts } from "./support.js";

/** @typedef {import("playwright-core").Page} Page */

const STAIRS = `// tip: domain=zone solver=hybrid widening=classic narrowing=bounded:3
main() {
  var x, y;
  x = 0;
  y = 5;
  while (x < 20) {
    x++;
    y++;
  }
  return x + y;
}`;

const browser = await browserForTests();

/** @param {string} text @param {object} params @param {object} state */
const openPanel = async (text, params = {}, state = {}) =>
  browser.open(await askForGraph(text, { settings: {}, ...params }), { state });

/** @param {Page} page @returns {Promise<{state: object, messages: object[]}>} */
const editorOf = (page) => page.evaluate(() => Reflect.get(globalThis, "editor"));

/** @param {Page} page @param {number} line */
const moveCursor = (page, line) =>
  page.evaluate((data) => void dispatchEvent(new MessageEvent("message", { data })), { line });

test("a panel posts what its reader chooses, and the next page opens where it stood", async () => {
  const panel = await openPanel(STAIRS);
  await panel.getByRole("slider").fill("7");
  await panel.getByLabel("Horizontal axis").selectOption("y");
  await panel.getByLabel("solver").selectOption("worklist");
  assert.equal(await panel.getByLabel("narrowing").inputValue(), "bounded:3");
  await panel.getByLabel("narrowing").selectOption("none");
  await panel.getByText("variables").click();
  await panel.getByRole("checkbox", { name: "y" }).uncheck();
  const { state, messages } = await editorOf(panel);
  assert.deepEqual(messages, [
    { ready: true },
    { settings: { solver: "worklist" } },
    { settings: { narrowing: "none" } },
    { variables: ["x"], hiddenVariables: ["y"] },
  ]);

  const next = await openPanel(`\n ${STAIRS}`, { settings: { solver: "worklist" } }, state);
  assert.match((await counter(next)) ?? "", /^step 7 /);
  assert.equal(await next.getByLabel("Horizontal axis").inputValue(), "y");
  assert.equal(await next.getByLabel("solver").inputValue(), "worklist");
});

test("the menu that asked for a page has the focus on it, and not on the page after", async () => {
  const panel = await openPanel(STAIRS);
  await panel.getByLabel("domain").press("ArrowDown");
  const next = await openPanel(STAIRS, {}, (await editorOf(panel)).state);
  assert.equal(await next.evaluate(() => document.activeElement?.id), "domain");
  const edited = await openPanel(STAIRS, {}, (await editorOf(next)).state);
  assert.equal(await edited.evaluate(() => document.activeElement?.tagName), "BODY");
});

test("a chosen variable is still shown once it is renamed", async () => {
  const panel = await openPanel(STAIRS.replaceAll(/\bx\b/g, "across"), { variables: ["x"], hiddenVariables: ["y"] });
  assert.deepEqual(await texts(panel, "#states tr:not(.headings, .relation) th"), ["across"]);
  const three = STAIRS.replace("var x, y", "var x, y, renamed");
  const other = await openPanel(three, { variables: ["x", "z"], hiddenVariables: ["y"] });
  assert.deepEqual(await texts(other, "#variables label:has(:checked)"), ["x", "renamed"]);
});

test("the result shows the cursor's statement, also after an edit", async () => {
  const panel = await openPanel(STAIRS);
  await moveCursor(panel, 7);
  assert.deepEqual(await texts(panel, "#counter, pre .current, #caption"), ["result", "x++;", "after x++"]);

  const edited = await openPanel(STAIRS.replace("x = 0;", "x = 1; x = 0;"), {}, (await editorOf(panel)).state);
  await moveCursor(edited, 7);
  assert.deepEqual(await texts(edited, "pre .current"), ["x++;"]);

  // What the reader chooses holds until the cursor moves.
  await edited.getByRole("button", { name: "Result" }).click();
  await moveCursor(edited, 7);
  assert.deepEqual(await texts(edited, "pre .current"), []);
});

test("at a step, the panes go to the cursor's statement and the step stays", async () => {
  const panel = await openPanel(program("gauss.sip"), { function: "eliminate" });
  await panel.getByRole("slider").fill("2");
  await moveCursor(panel, 31);
  assert.deepEqual(await texts(panel, "pre .pointed"), ["f = m[r][col];"]);
  assert.ok(await isInSight(panel, ".point.pointed"));
  assert.match((await counter(panel)) ?? "", /^step 2 /);
});

test("a panel opens on its alarms, wherever the cursor is", async () => {
  const panel = await openPanel(program("three-alarms.tip"));
  await moveCursor(panel, 4);
  assert.equal(await panel.locator("#alarms li").count(), 3);
  await moveCursor(panel, 8);
  assert.deepEqual(await texts(panel, "pre .current"), ["k = 0;"]);
});

test("a panel advises no flags, and offers more steps itself", async () => {
  const names = [..."abcdefghijklm"];
  const calls = names.map((_, index) => `f(${index})`).join(" + ");
  const crowded = `f(n) { var ${names.join()}; while (input) a++; return n; } main() { return ${calls}; }`;
  /** @param {Page} page */
  const flags = async (page) => (await texts(page, "#notes, #explanation")).join().match(/--\w+/g);
  const alone = await browser.open(graph(crowded, "html", "--function", "f", "--steps", "2"));
  assert.deepEqual(await flags(alone), ["--variables", "--context", "--steps"]);
  const panel = await openPanel(crowded, { function: "f", steps: 2 });
  assert.equal(await panel.locator("#notes li").count(), 2);
  assert.equal(await flags(panel), null);

  const endless = await openPanel(example("lectures/narrowing"), { settings: { widening: "none" } });
  await endless.getByRole("button", { name: "more steps" }).click();
  assert.deepEqual((await editorOf(endless)).messages.at(-1), { steps: 600 });
});
