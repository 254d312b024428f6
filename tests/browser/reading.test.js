// The stepping page of an ordinary function can be read, on a slide and in a panel.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { askForGraph, graph, program } from "./browser.js";
import { browserForTests, counter, isInSight, texts } from "./support.js";

/** @typedef {import("playwright-core").Page} Page */

const SIZES = [
  { width: 1280, height: 720 },
  { width: 640, height: 720 },
  { width: 420, height: 640 },
];

const ELIMINATE = graph(program("gauss.sip"), "html", "--function", "eliminate");

const browser = await browserForTests();

/** @param {Page} page The pixels of a label's text. */
const labelSize = (page) =>
  page.locator(".label text").first().evaluate((text) => {
    const scale = /** @type {SVGTextElement} */ (text).getScreenCTM()?.a ?? 0;
    return Math.round(10 * scale * parseFloat(getComputedStyle(text).fontSize)) / 10;
  });

/**
 * Checks each size of window, on some frames that are spread over the iteration.
 * @param {Page} page
 * @param {number} count
 * @param {string} name
 */
async function assertReadable(page, count, name) {
  for (const size of SIZES) {
    await page.setViewportSize(size);
    const faults = await page.evaluate(faultsOfFrames, count);
    assert.deepEqual(faults, [], `${name} at ${size.width} pixels`);
    assert.ok((await labelSize(page)) >= 12, `${name} at ${size.width} pixels`);
  }
}

/** @param {number} count This runs in the page. */
async function faultsOfFrames(count) {
  await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
  /** @param {string} selector */
  const all = (selector) => [...document.querySelectorAll(selector)].filter((it) => it.checkVisibility());
  /** @param {Element} element */
  const shows = (element) => {
    const pane = /** @type {HTMLElement} */ (element.closest("section"));
    const [box, { left, top }] = [element.getBoundingClientRect(), pane.getBoundingClientRect()];
    const [right, bottom] = [left + pane.clientWidth + 2, top + pane.clientHeight + 2];
    return left <= box.left + 1 && box.right <= right && top <= box.top + 1 && box.bottom <= bottom;
  };
  const slider = /** @type {HTMLInputElement} */ (document.getElementById("slider"));
  const faults = [];
  for (let position = Number(slider.max); position >= 0; position -= Math.ceil(Number(slider.max) / count)) {
    slider.value = String(position);
    slider.dispatchEvent(new Event("input"));
    for (const selector of [".point.current", ".current .label", "pre .current", "mark", "#alarms li"]) {
      if (all(selector).length > 0 && !all(selector).some(shows)) faults.push(`${position}: ${selector} is hidden`);
    }
    if (all("html, #step, #source").some((it) => it.scrollWidth > it.clientWidth)) faults.push(`${position}: too wide`);
    if (all("#states").some((it) => parseFloat(getComputedStyle(it).fontSize) < 12)) faults.push(`${position}: too small`);
  }
  return faults;
}

test("five nested loops can be read at each size, with the controls of a panel too", async () => {
  await assertReadable(await browser.open(ELIMINATE), 30, "the page");
  const panel = await askForGraph(program("gauss.sip"), { function: "eliminate", settings: {} });
  await assertReadable(await browser.open(panel, { state: {} }), 30, "the panel");
});

const corpus = process.env.TIP_CORPUS;
test("so can every function of the corpus's everyday programs", { skip: !corpus }, async () => {
  const folder = join(corpus ?? "", "everyday");
  const page = await browser.open(ELIMINATE);
  let count = 0;
  for (const file of readdirSync(folder)) {
    const source = readFileSync(join(folder, file), "utf8");
    for (const [name] of source.matchAll(/^\w+(?=\()/gm)) {
      await page.goto(browser.save(graph(source, "html", "--function", name)));
      await assertReadable(page, 3, `${name} of ${file}`);
      count++;
    }
  }
  assert.ok(count > 0);
});

test("the result lists every loop, and each leads to its head", async () => {
  for (const viewport of SIZES) {
    const page = await browser.open(ELIMINATE, { viewport });
    const loops = [20, 22, 28, 29, 32].map((line) => `loop, line ${line}`);
    assert.deepEqual(await texts(page, "#states button"), [...loops, "at return"]);
    await page.getByRole("button", { name: "loop, line 29" }).click();
    assert.deepEqual(await texts(page, ".point.current text:last-child"), ["for: r < n"]);
    assert.ok(await isInSight(page, ".point.current"));
  }
});

test("the graph zooms by buttons, keys and the wheel, and can be seen whole", async () => {
  const page = await browser.open(ELIMINATE);
  const usual = await labelSize(page);
  await page.getByRole("button", { name: "Zoom in" }).click();
  assert.ok((await labelSize(page)) > 1.2 * usual);
  await page.keyboard.press("-");
  assert.equal(await labelSize(page), usual);

  await page.locator("#graph").hover();
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, 100);
  await page.keyboard.up("Control");
  assert.ok((await labelSize(page)) < 0.9 * usual);

  await page.getByRole("button", { name: "Whole" }).click();
  assert.ok(await isInSight(page, "#graph svg"));
  await page.getByRole("button", { name: "Whole" }).click();
  assert.equal(await labelSize(page), usual);
});

test("dragging moves the graph, and is no click on the point under the mouse", async () => {
  const page = await browser.open(ELIMINATE, { step: 4 });
  const point = page.locator(".point", { hasText: "for: col < n" });
  const { x = 0, y = 0 } = (await point.boundingBox()) ?? {};
  await page.mouse.move(x + 40, y + 10);
  await page.mouse.down();
  await page.mouse.move(x + 40, y - 90, { steps: 4 });
  await page.mouse.up();
  assert.equal(Math.round(y - ((await point.boundingBox())?.y ?? 0)), 100);
  assert.match((await counter(page)) ?? "", /^step 4 /);
});
