// Uses the stepping page and the drawing as a reader does.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, test } from "node:test";

import { BINARY, graph, ROOT, startBrowser } from "./browser.js";

/** @typedef {import("playwright-core").Page} Page */

const NARROWING = readFileSync(join(ROOT, "docs/examples/lectures/narrowing.tip"), "utf8");

const HOSTILE = `main() {
  var x;
  // </script><script>document.title = "taken"</script> <!-- &amp; \x1b[2J \uffff
  x = 1 /* </text><img src="x"> ' */ + 2;
  while (x < 9) x = "</style> ]]> & \x07;
  return x;
}`;

const TANGLED = `main(n) {
  var a, i, j, sum;
  if (n < 1) error 1;
  a = [n of input];
  for (i : 0 .. #a) {
    for (j : a) {
      if (j < 0) sum++; else if (j > 5) { sum = 0; sum--; } else while (input) {}
      if (input) {} else { error 2; output 3; }
    }
    while (input) error 3;
  }
  return sum;
}`;

const browser = await startBrowser();
after(browser.stop);
afterEach(() => assert.deepEqual(browser.complaints.splice(0), []));

/** @param {Page} page @param {string} selector */
const texts = (page, selector) => page.locator(selector).allTextContents();
/** @param {Page} page */
const counter = (page) => page.locator("#counter").textContent();
/** @param {Page} page */
const isDark = (page) =>
  page.evaluate(() => getComputedStyle(document.body).backgroundColor !== "rgb(255, 255, 255)");

test("the page opens on the result, and its start has reached nothing", async () => {
  const page = await browser.open(graph(NARROWING, "html"));
  const result = ["x = 0", "x = 1", "x ∈ [1, 9999]", "x = 10000", "x ∈ [2, 10000]"];
  assert.deepEqual(await texts(page, ".label"), result);
  await page.getByRole("button", { name: "Start" }).click();
  assert.deepEqual(await texts(page, ".label"), ["⊥", "⊥", "⊥", "⊥", "⊥"]);
});

test("buttons, keys, the slider and clicks all move through the steps", async () => {
  const page = await browser.open(graph(NARROWING, "html"));
  /** @type {[() => Promise<void>, string][]} */
  const moves = [
    [() => page.keyboard.press("ArrowRight"), "result"],
    [() => page.keyboard.press("Home"), "step 0 of 11"],
    [() => page.keyboard.press("ArrowLeft"), "step 0 of 11"],
    [() => page.getByRole("button", { name: "Next step" }).click(), "step 1 of 11"],
    [() => page.keyboard.press("Shift+ArrowRight"), "step 3 of 11"],
    [() => page.getByRole("button", { name: "Previous step" }).click(), "step 2 of 11"],
    [() => page.getByRole("slider").fill("6"), "step 6 of 11"],
    [() => page.getByRole("slider").press("ArrowRight"), "step 7 of 11"],
    [() => page.locator("#graph .point", { hasText: "x + 1" }).click(), "step 9 of 11"],
    [() => page.locator("#marks span", { hasText: "∇" }).click(), "step 5 of 11"],
    [() => page.getByRole("button", { name: "Result" }).click(), "result"],
  ];
  for (const [move, expected] of moves) {
    await move();
    assert.equal(await counter(page), expected, String(move));
  }
});

test("a step shows its operator, its place and what it changed", async () => {
  const page = await browser.open(graph(NARROWING, "html"), { step: 5 });
  assert.deepEqual(await texts(page, "#marks span"), ["⊔", "∇", "Δ"]);
  assert.deepEqual(await texts(page, "#badge, pre .current"), ["while (x < 10000)", "∇ widen"]);
  assert.deepEqual(await texts(page, "#states td > *"), ["[1, 1]", "[1, 1]", "[2, 2]", "[1, +∞]"]);
  assert.deepEqual(await texts(page, "mark"), ["[1, +∞]"]);

  await page.getByRole("slider").fill("8");
  assert.deepEqual(await texts(page, "#badge, mark"), ["Δ narrow", "[1, 10000]"]);
  assert.deepEqual(await texts(page, ".current .changed"), ["x = 10000"]);

  await page.getByRole("slider").fill("3");
  assert.deepEqual(await texts(page, ".current .label"), ["x = 1", "⊥"]);
});

test("each calling context has its own ranges", async () => {
  const program = "f(n) { return n; } main() { return f(1) + f(20); }";
  const page = await browser.open(graph(program, "html", "--function", "f"));
  assert.deepEqual(await texts(page, ".label"), ["n = 1"]);
  await page.getByRole("combobox").selectOption({ index: 1 });
  assert.deepEqual(await texts(page, ".label"), ["n = 20"]);
});

test("the reader's choice of colours beats VS Code's, which beats the system's", async () => {
  for (const dark of [false, true]) {
    const colorScheme = dark ? "dark" : "light";
    const page = await browser.open(graph(NARROWING, "html"), { colorScheme });
    assert.equal(await isDark(page), dark);
    const opposite = dark ? "vscode-light" : "vscode-dark";
    await page.evaluate((name) => document.body.classList.add(name), opposite);
    assert.equal(await isDark(page), !dark);
    await page.locator("#theme").click();
    assert.equal(await isDark(page), dark);
  }
});

test("markup in the source stays text", async () => {
  const page = await browser.open(graph(HOSTILE, "html"), { step: 2 });
  const visible = HOSTILE.replace("\x1b", "␛").replace("\x07", "␇").replace("\uffff", "\ufffd");
  assert.equal(await page.locator("pre").last().textContent(), visible);
  assert.match((await texts(page, "#title")).join(), /<\/text><img src="x">/);
  assert.equal(await page.locator("script, img").count(), 2);

  const drawing = await browser.open(graph(HOSTILE, "svg"));
  assert.equal(await drawing.locator("parsererror, script, img").count(), 0);
  assert.match((await texts(drawing, ".point")).join(), /<\/text><img src="x">/);
});

test("no boxes overlap, each holds its text, and no line runs through another's", async () => {
  const page = await browser.open(graph(TANGLED, "svg"));
  const { count, faults } = await page.evaluate(() => {
    const boxes = [...document.querySelectorAll(".point rect, .label rect")];
    /** @param {DOMRect} box @param {{x: number, y: number}} at */
    const holds = (box, { x, y }) =>
      box.left + 1 < x && x < box.right - 1 && box.top + 1 < y && y < box.bottom - 1;
    const lines = [...document.querySelectorAll("path")].map((path) => ({
      edge: path.parentElement,
      samples: Array.from({ length: path.getTotalLength() / 4 }, (_, index) =>
        path.getPointAtLength(4 * index).matrixTransform(path.getScreenCTM() ?? undefined),
      ),
    }));
    const faulty = boxes.filter((element) => {
      const box = element.getBoundingClientRect();
      const overlaps = boxes.some((other) => {
        const { left, right, top, bottom } = other.getBoundingClientRect();
        const isApart = right <= box.left || box.right <= left || bottom <= box.top || box.bottom <= top;
        return other !== element && !isApart;
      });
      const own = [...(element.parentElement?.querySelectorAll("text") ?? [])];
      const spills = own.some((text) => text.getBoundingClientRect().width > box.width);
      const others = lines.filter(({ edge }) => !edge?.contains(element));
      return overlaps || spills || others.some(({ samples }) => samples.some((it) => holds(box, it)));
    });
    return { count: boxes.length, faults: faulty.map((it) => it.parentElement?.textContent) };
  });
  assert.deepEqual(faults, []);
  assert.ok(count > 40);
});

test("at any width the page fits, and a long function scrolls to its step", async () => {
  const program = `main() {\n  var x;\n${"  if (input) x++;\n".repeat(200)}  return x;\n}`;
  for (const width of [1280, 700, 400]) {
    const viewport = { width, height: 720 };
    const page = await browser.open(graph(program, "html"), { step: 120, viewport });
    assert.match((await texts(page, "#notes")).join(), /Of 402 points, the first 150 are drawn/);
    const inSight = await page.evaluate(() =>
      [...document.querySelectorAll("pre .current, .point.current, #badge, #counter")].map((it) => {
        const { x, y, width, height } = it.getBoundingClientRect();
        return it.contains(document.elementFromPoint(x + width / 2, y + height / 2));
      }),
    );
    assert.deepEqual(inSight, [true, true, true, true], `at ${width} pixels`);
  }
});

test("the page that an editor asks for runs under its nonce", async () => {
  const page = await browser.open(await askForGraph(NARROWING, "c2VjcmV0"), { step: 5 });
  assert.equal(await counter(page), "step 5 of 11");
  assert.equal(await page.evaluate(() => getComputedStyle(document.body).display), "flex");
});

/**
 * The answer of the language server to `tip/graph`.
 * @param {string} text
 * @param {string} nonce
 * @returns {Promise<string>}
 */
async function askForGraph(text, nonce) {
  const server = spawn(BINARY, { stdio: ["pipe", "pipe", "inherit"] });
  /** @param {object} message */
  const send = (message) => {
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
    server.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  };
  const textDocument = { uri: "untitled:a", languageId: "tip", version: 1, text };
  send({ id: 1, method: "initialize", params: { capabilities: {} } });
  let [received, hasAsked] = ["", false];
  for await (const chunk of server.stdout.setEncoding("utf8")) {
    received += chunk;
    if (!hasAsked) {
      send({ method: "textDocument/didOpen", params: { textDocument } });
      send({ id: 2, method: "tip/graph", params: { textDocument, nonce } });
      hasAsked = true;
    }
    const html = /"html":(".*?<\/html>\\n")/.exec(received)?.[1];
    if (html) {
      server.kill();
      return JSON.parse(html);
    }
  }
  throw new Error(`the server ended after saying ${received}`);
}
