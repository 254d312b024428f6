// Links to the stepping page, reloading it, and Back.

import assert from "node:assert/strict";
import { test } from "node:test";

import { graph } from "./browser.js";
import { browserForTests, counter, texts } from "./support.js";

/** @typedef {import("playwright-core").Page} Page */

const COUNTING = `count(n) { var i; i = 0; while (i < n) i++; return i; }
main() { return count(30) + count(40); }`;

const FLAGS = ["--function", "count", "--domain", "interval"];
const TWO_CONTEXTS = graph(COUNTING, "html", ...FLAGS);
const ONE_CONTEXT = graph(COUNTING, "html", ...FLAGS, "--context", "2");

const browser = await browserForTests();

/** @param {Page} page The fragment of its address, its menu, the argument that it draws, and its step. */
async function place(page) {
  const menu = await page.getByLabel("Calling context").inputValue();
  const argument = /n = \d+/.exec((await texts(page, ".label")).join());
  return [new URL(page.url()).hash, menu.slice(-14), argument?.[0], (await counter(page))?.split(" of")[0]];
}

/** @param {Page} page @param {string} fragment Waits until the page has heard of it. */
const follow = (page, fragment) =>
  page.evaluate((hash) => {
    location.hash = hash;
    return new Promise((done) => addEventListener("hashchange", () => done(null)));
  }, fragment);

test("a link names a step, a context, or the result at a point", async () => {
  for (const [link, ...expected] of [
    ["4", "context 1 of 2", "n = 30", "step 4"],
    ["context=2", "context 2 of 2", "n = 40", "result"],
    ["context=2&step=5", "context 2 of 2", "n = 40", "step 5"],
    ["step=9999", "context 1 of 2", "n = 30", "result"],
    ["step=-1&point=99&%", "context 1 of 2", "n = 30", "result"],
  ]) {
    assert.deepEqual(await place(await browser.open(TWO_CONTEXTS, { step: link })), [`#${link}`, ...expected]);
  }
  const page = await browser.open(TWO_CONTEXTS, { step: "context=2&point=3" });
  assert.deepEqual(await texts(page, "pre .current, mark"), ["i++;", "[1, 40]"]);
});

test("a link to a context that the page lacks says so", async () => {
  const page = await browser.open(ONE_CONTEXT, { step: "context=1&step=2" });
  assert.deepEqual(await texts(page, "#notes li"), ["The link names context 1, which this page does not have."]);
  await follow(page, "context=2&step=2");
  assert.deepEqual(await texts(page, "#notes li"), []);
});

test("the address follows the steps, and a reload stays where it was", async () => {
  const page = await browser.open(ONE_CONTEXT, { step: 3 });
  await page.keyboard.press("ArrowRight");
  await page.getByRole("button", { name: "Plot" }).click();
  await page.reload();
  assert.deepEqual(await place(page), ["#4", "context 2 of 2", "n = 40", "step 4"]);
  assert.equal(await page.locator("#graph").isVisible(), false);
  await page.keyboard.press("End");
  await page.reload();
  assert.deepEqual(await place(page), ["", "context 2 of 2", "n = 40", "result"]);
});

test("a link that is followed on the open page moves it", async () => {
  const page = await browser.open(TWO_CONTEXTS, { step: 3 });
  await follow(page, "context=2&step=6");
  assert.deepEqual(await place(page), ["#context=2&step=6", "context 2 of 2", "n = 40", "step 6"]);
});

test("Back and Forward go between contexts, each at its step", async () => {
  const page = await browser.open(TWO_CONTEXTS, { step: 3 });
  await page.keyboard.press("ArrowRight");
  await page.getByLabel("Calling context").selectOption({ index: 1 });
  await page.getByRole("slider").fill("2");
  await page.goBack();
  await page.getByText("step 4 of").waitFor();
  assert.deepEqual(await place(page), ["#context=1&step=4", "context 1 of 2", "n = 30", "step 4"]);
  await page.goForward();
  await page.getByText("step 2 of").waitFor();
  assert.deepEqual(await place(page), ["#context=2&step=2", "context 2 of 2", "n = 40", "step 2"]);
});

test("after Back from another page, the menu names the context on show", async () => {
  const page = await browser.open(TWO_CONTEXTS);
  await page.getByLabel("Calling context").selectOption({ index: 1 });
  await page.getByRole("slider").fill("5");
  await page.goto("about:blank");
  await page.goBack();
  assert.deepEqual(await place(page), ["#context=2&step=5", "context 2 of 2", "n = 40", "step 5"]);
});

test("a key that is held down does not make the browser refuse the address", async () => {
  const page = await browser.open(ONE_CONTEXT, { step: 3 });
  await page.evaluate(() => {
    const keys = [...Array(150).fill(["ArrowRight", "ArrowLeft"]).flat(), "End", "Home", "ArrowRight"];
    for (const key of keys) document.dispatchEvent(new KeyboardEvent("keydown", { key }));
  });
  await page.waitForURL(/#1$/);
});
