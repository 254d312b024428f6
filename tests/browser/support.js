// What the tests of the stepping page share.

import assert from "node:assert/strict";
import { after, afterEach } from "node:test";

import { startBrowser } from "./browser.js";

/** @typedef {import("playwright-core").Page} Page */

/** A browser for the tests of one file. Each fails if a page complains of anything. */
export async function browserForTests() {
  const browser = await startBrowser();
  after(browser.stop);
  afterEach(async () => {
    await browser.clear();
    assert.deepEqual(browser.complaints.splice(0), []);
  });
  return browser;
}

/** @param {Page} page @param {string} selector */
export const texts = (page, selector) => page.locator(selector).allTextContents();

/** @param {Page} page */
export const counter = (page) => page.locator("#counter").textContent();

/**
 * Whether all of the first such element is within the part of its pane that shows.
 * @param {Page} page
 * @param {string} selector
 */
export const isInSight = (page, selector) =>
  page.locator(selector).first().evaluate((element) => {
    const [box, pane] = [element, element.closest("section")].map((it) => it?.getBoundingClientRect());
    if (!box || !pane || box.width === 0) return false;
    return pane.left <= box.left && box.right <= pane.right && pane.top <= box.top && box.bottom <= pane.bottom;
  });
