// Uses the stepping page and the drawing as a reader does.

import assert from "node:assert/strict";
import { test } from "node:test";

import { bordersBeyond, shadow } from "../../server/ide/src/views/graph/page/geometry.js";
import { askForGraph, example, graph } from "./browser.js";
import { browserForTests, counter, texts } from "./support.js";

/** @typedef {import("playwright-core").Page} Page */

const NARROWING = example("lectures/narrowing");

const HISTOGRAM = example("histogram");

const STAIRS = `// tip: domain=zone solver=hybrid widening=classic
main() { var x, y; x = 0; y = 5; while (x < 20) { x++; y++; } return x + y; }`;

const UNSEEN = `// tip: domain=interval widening=classic narrowing=none
main() { var x, y; x = 1; y = 0; while (input) { y++; output x; } return x; }`;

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

const browser = await browserForTests();

/** @param {Page} page */
const isDark = (page) =>
  page.evaluate(() => getComputedStyle(document.body).backgroundColor !== "rgb(255, 255, 255)");

/**
 * The dots of the plot, those outside the current region, and whether that leaves the plot.
 * @param {Page} page
 */
const plotted = (page) =>
  page.evaluate(() => {
    const region = /** @type {SVGPathElement} */ (document.querySelector(".region.now"));
    const dots = document.querySelector("path.runs")?.getAttribute("d")?.matchAll(/M(\S+) (\S+?)h/g);
    const runs = [...(dots ?? [])].map(([, x, y]) => ({ x: Number(x), y: Number(y) }));
    const outside = runs.filter((it) => !region.isPointInFill(it) && !region.isPointInStroke(it));
    return { runs, outside, isOpen: region.getBBox().y < 0 };
  });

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

test("the region is widened around the states of real runs, and narrowed back", async () => {
  const page = await browser.open(graph(STAIRS, "html"), { step: 7 });
  assert.deepEqual(await texts(page, "#badge, #legend li"), ["∇ widen", "now", "was", "real runs"]);
  const widened = await plotted(page);
  assert.equal(widened.runs.length, 21);
  assert.ok(widened.isOpen);

  await page.keyboard.press("End");
  assert.deepEqual(await plotted(page), { ...widened, isOpen: false, outside: [] });
  await page.getByRole("slider").fill("4");
  assert.equal((await plotted(page)).outside.length, 20);

  await page.getByLabel("Vertical axis").selectOption("x");
  assert.equal(new Set((await plotted(page)).runs.map(({ y }) => y)).size, 1);
});

test("the dots of a context lie in its own result, for every pair of variables", async () => {
  const program = `count(a) { var i, k; k = 0; for (i : 0 .. a[0]) if (input > 2) k++; return k; }
main() { return count([3]) + count([input % 20]); }`;
  const page = await browser.open(graph(program, "html", "--function", "count", "--domain", "zone"));
  for (const index of [0, 1]) {
    await page.getByLabel("Calling context").selectOption({ index });
    for (const name of ["#a", "k"]) {
      await page.getByLabel("Horizontal axis").selectOption("i");
      await page.getByLabel("Vertical axis").selectOption(name);
      const { runs, outside } = await plotted(page);
      assert.ok(runs.length >= 4);
      assert.deepEqual(outside, []);
    }
  }
});

test("a constraint through a third variable bounds the two that are plotted", () => {
  /** @type {import("../../server/ide/src/views/graph/page/geometry.js").Region} */
  const region = [
    [[[0, 1]], 0, null],
    [[[1, 1]], 0, null],
    [[[0, 1], [2, 2]], null, 10],
    [[[1, 1], [2, -1]], null, 0],
  ];
  const corners = shadow(region, [0, 1], [[-64, 64], [-64, 64]]).map((it) => it.map(Math.round).join());
  assert.deepEqual(corners.sort(), ["0,0", "0,5", "10,0"]);
});

test("a bound that is off the scale is torn off and written out, and a missing one is not", async () => {
  /** @param {string} guard */
  const open = (guard) => {
    const program = `main() { var n, i; n = input; if (${guard}) error 1; for (i : 0 .. n) output i; return 0; }`;
    return browser.open(graph(program, "html"));
  };
  const bounded = await open("n < 1 or n > 50000");
  const sentence = (await texts(bounded, "#beyond")).join().replaceAll("\u00a0", " ");
  assert.equal(sentence, "Off the scale: n ≤ 50000, i ≤ 50000");
  assert.equal((await bounded.locator(".cut.now").getAttribute("d"))?.match(/M/g)?.length, 2);

  const unbounded = await open("n < 1");
  assert.deepEqual(await texts(unbounded, "#beyond, .cut"), [""]);
});

test("a slanted border that passes by the plot counts as off the scale", () => {
  /** @param {number} most The bound on `x - y`. */
  const beyond = (most) => bordersBeyond([[[[0, 1], [1, -1]], null, most]], [0, 1], [[0, 10], [0, 10]]);
  assert.deepEqual(beyond(500), [[1, -1, 500]]);
  assert.deepEqual(beyond(5), []);
});

test("the chosen point and axes outlast a change of pane and of size", async () => {
  const page = await browser.open(graph(STAIRS, "html"));
  await page.getByLabel("Point whose result is shown").selectOption("4: x++");
  await page.getByLabel("Vertical axis").selectOption("x");
  await page.getByRole("button", { name: "Plot" }).click();
  await page.setViewportSize({ width: 640, height: 720 });
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  assert.deepEqual(await texts(page, "#caption, mark"), ["[1, 20]", "x - y = -4", "after x++"]);
  assert.equal(await page.getByLabel("Vertical axis").inputValue(), "x");
});

test("a menu and a pane that scrolls keep their own keys", async () => {
  const program = `f(n) {\n${"  n++;\n".repeat(40)}  return n;\n}\nmain() { return f(1) + f(20); }`;
  const page = await browser.open(graph(program, "html", "--function", "f"), { step: 2 });
  await page.locator("#source").press("End");
  await page.waitForFunction(() => (document.getElementById("source")?.scrollTop ?? 0) > 100);
  assert.equal(await counter(page), "step 2 of 42");
  await page.locator("#source").press("ArrowRight");
  assert.equal(await counter(page), "step 3 of 42");

  await page.getByLabel("Calling context").press("End");
  assert.equal((await texts(page, ".label"))[0], "n = 20");
});

test("Tab, the arrows and Enter reach a statement, in the source and in the graph", async () => {
  for (const pane of ["#source", "#graph"]) {
    const page = await browser.open(graph(NARROWING, "html"), { step: 1 });
    await page.locator(pane).focus();
    for (const key of ["Tab", "ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
    assert.deepEqual(await texts(page, "#counter, #title"), ["step 3 of 11", "while (x < 10000)"]);
    await page.keyboard.press("ArrowRight");
    assert.equal(await counter(page), "step 4 of 11");
  }
});

test("the pilot, the edges in play and the seeds are on the page", async () => {
  /** @param {string} name @param {string} solver */
  const open = (name, solver) => browser.open(graph(example(name), "html", "--solver", solver));
  const lookahead = await open("gopan-reps/two-phases", "lookahead");
  await lookahead.locator('#marks [data-kind="widen"]').first().click();
  assert.deepEqual(await texts(lookahead, "#legend li"), ["now", "pilot", "was", "real runs"]);
  assert.equal((await texts(lookahead, "#states tr:first-child th")).at(-1), "pilot");
  await lookahead.locator("#marks span", { hasText: "Δ↑" }).first().click();
  assert.deepEqual(await texts(lookahead, "#badge"), ["Δ narrow, ↑ promote"]);
  assert.match((await texts(lookahead, "#explanation")).join(), /so it is narrowed/);

  const guided = await open("gopan-reps/two-phases", "guided");
  const idle = [];
  for (const index of [0, -1]) {
    await guided.locator('#marks [data-kind="widen"]').nth(index).click();
    idle.push(await guided.locator(".edge.idle").count());
  }
  assert.deepEqual(idle, [4, 2]);

  const second = await open("amato-scozzari/nested", "halbwachs-henry");
  assert.equal(await second.locator(".edge.seed").count(), 0);
  await second.locator('#marks [data-kind="announcement"]').click();
  assert.ok((await second.locator(".edge.seed").count()) > 0);
  assert.equal((await texts(second, ".label")).filter((label) => label !== "⊥").length, 1);
});

test("the access that a run fails is marked, with its message", async () => {
  const page = await browser.open(graph(HISTOGRAM, "html"));
  assert.deepEqual(await texts(page, ".alarm.error, .point.error text:last-child"), [
    "counts[bucket]",
    "counts[bucket]++",
  ]);
  assert.match((await texts(page, "#alarms")).join(), /^line 12: index bucket is in \[0, 10\]/);
});

test("each step of the histogram that is called a change marks one, and none is cut off", async () => {
  for (const width of [1280, 480]) {
    const viewport = { width, height: 720 };
    const page = await browser.open(graph(HISTOGRAM, "html"), { viewport });
    const faults = await page.evaluate(() => {
      const slider = /** @type {HTMLInputElement} */ (document.getElementById("slider"));
      return Array.from({ length: Number(slider.max) + 1 }, (_, position) => {
        slider.value = String(position);
        slider.dispatchEvent(new Event("input"));
        const isOperator = ["widen", "narrow"].includes(document.body.dataset.kind ?? "");
        const panes = [document.documentElement, ...document.querySelectorAll("section:not(#graph)")];
        const isCut = panes.some((pane) => pane.scrollWidth > pane.clientWidth);
        return isCut || (isOperator && !document.querySelector("mark")) ? [position] : [];
      }).flat();
    });
    assert.deepEqual(faults, [], `at ${width} pixels`);
  }
});

test("steps that change nothing shown are one frame, which a link to any of them opens", async () => {
  const page = await browser.open(graph(UNSEEN, "html", "--variables", "x"), { step: 8 });
  assert.equal(await counter(page), "steps 7–9 of 11");
  assert.deepEqual(await texts(page, "#explanation"), ["What moves is y, not listed here."]);
});

test("each calling context has its own ranges", async () => {
  const program = "f(n) { return n; } main() { return f(1) + f(20); }";
  const page = await browser.open(graph(program, "html", "--function", "f"));
  assert.deepEqual(await texts(page, ".label"), ["n = 1"]);
  await page.getByLabel("Calling context").selectOption({ index: 1 });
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

test("no pane lies over another, with the plot in either place or with none", async () => {
  for (const program of [NARROWING, "main() { return 1; }"]) {
    const page = await browser.open(graph(program, "html"));
    const overlaps = () =>
      page.evaluate(() => {
        const boxes = [...document.querySelectorAll("section")].map((it) => it.getBoundingClientRect());
        const area = boxes.reduce((sum, { width, height }) => sum + width * height, 0);
        const main = document.querySelector("main")?.getBoundingClientRect() ?? new DOMRect();
        return area > main.width * main.height + 100;
      });
    assert.equal(await overlaps(), false);
    await page.locator('#pictures [value="plot"]').dispatchEvent("click");
    assert.equal(await overlaps(), false);
  }
});

test("at any width the page fits, and a long function scrolls to its step", async () => {
  const program = `main() {\n  var x;\n${"  if (input) x++;\n".repeat(200)}  return x;\n}`;
  for (const width of [1280, 900, 700, 400]) {
    const viewport = { width, height: 720 };
    const page = await browser.open(graph(program, "html"), { step: 120, viewport });
    assert.match((await texts(page, "#notes")).join(), /Of 402 points, the first 150 are drawn/);
    const inSight = await page.evaluate(() =>
      [...document.querySelectorAll("pre .current, .point.current, #badge, #counter")].filter((it) => it.checkVisibility()).map((it) => {
        const { x, y, width, height } = it.getBoundingClientRect();
        return it.contains(document.elementFromPoint(x + width / 2, y + height / 2));
      }),
    );
    assert.ok(inSight.length >= 3 && inSight.every(Boolean), `at ${width} pixels`);
  }
});

test("the page that an editor asks for runs under its nonce", async () => {
  const page = await browser.open(await askForGraph(NARROWING, { nonce: "c2VjcmV0" }), { step: 5 });
  assert.equal(await counter(page), "step 5 of 11");
  assert.equal(await page.evaluate(() => getComputedStyle(document.body).display), "flex");
});
