// Plots the state at a point for two variables: its region, the one before, and real runs.

import { byId, create, createShape, menuById } from "./elements.js";
import { bordersBeyond, shadow } from "./geometry.js";

/**
 * @typedef {object} PlotData What `plot.rs` made.
 * @property {{name: string, variable: number}[]} axes
 * @property {number[]} pair
 * @property {import("./geometry.js").Region[]} regions
 * @property {(number | null)[][][][]} runs By context, point, sample and axis.
 *
 * @typedef {{point: number, caption: string, regions: [string, number | null][]}} Picture
 */

/** The pixels around the plot, for its scales. */
const MARGINS = { top: 6, right: 10, bottom: 20 };
const DIGIT_WIDTH = 7.5;
/** The pixels of one stroke of a torn edge. */
const TOOTH = 6;

/** A bound this many times as far out as the runs go is left outside, so that they stay apart. */
const FARTHEST_BOUND = 12;

export class Plot {
  /** @type {Picture | null} */
  #picture = null;
  /** @type {(number | null)[][][]} */
  #runs = [];
  /** @type {import("./geometry.js").Extent[]} By axis. They hold still while the steps go by. */
  #extents = [];
  /** @type {boolean[]} By axis, whether some step has a bound beyond its extent. */
  #overflows = [];
  #menus = [menuById("across"), menuById("up")];

  /**
   * @param {PlotData} data
   * @param {() => void} onChoice
   */
  constructor(data, onChoice) {
    this.data = data;
    document.body.classList.toggle("plotless", data.axes.length === 0);
    for (const [index, menu] of this.#menus.entries()) {
      menu.append(...data.axes.map(({ name }) => create("option", name)));
      menu.selectedIndex = data.pair[index] ?? 0;
    }
    byId("axes").hidden = data.axes.length < 2;
    for (const menu of this.#menus) {
      menu.addEventListener("change", () => {
        this.#draw();
        onChoice();
      });
    }
    new ResizeObserver(() => this.#draw()).observe(byId("canvas"));
  }

  /** The names on the two axes. */
  get pair() {
    return this.#menus.map((menu) => menu.value);
  }

  set pair(names) {
    const indices = names.map((name) => this.data.axes.findIndex((axis) => axis.name === name));
    if (indices.includes(-1)) return;
    for (const [index, menu] of this.#menus.entries()) menu.selectedIndex = indices[index] ?? 0;
  }

  /**
   * @param {number} context
   * @param {Picture[]} pictures All that the context has.
   */
  chooseContext(context, pictures) {
    this.#runs = this.data.runs[context] ?? [];
    const numbers = new Set(pictures.flatMap(({ regions }) => regions.map(([, number]) => number)));
    const bounds = [...numbers].flatMap((number) => this.data.regions[number ?? -1] ?? []);
    this.#overflows = [];
    this.#extents = this.data.axes.map(({ variable }, axis) => {
      const own = bounds.filter(([terms]) => terms.length === 1 && terms[0]?.[0] === variable);
      const ends = own.flatMap(([, lo, hi]) => [lo, hi]);
      const extent = extentOf(this.#runs.flat().map((sample) => sample[axis] ?? null), ends);
      this.#overflows.push(ends.some((it) => it !== null && (it < extent[0] || extent[1] < it)));
      return extent;
    });
  }

  /** @param {Picture | null} picture */
  show(picture) {
    this.#picture = picture;
    byId("caption").textContent = picture?.caption ?? "";
    this.#draw();
  }

  #draw() {
    const picture = this.#picture;
    const [across = 0, up = 0] = this.#menus.map((menu) => menu.selectedIndex);
    const [xs, isFlat] = [this.#extents[across], across === up];
    const ys = isFlat ? /** @type {[number, number]} */ ([-1, 1]) : this.#extents[up];
    if (!xs || !ys || byId("canvas").clientWidth === 0) return;

    const axes = (isFlat ? [across] : [across, up]).flatMap((it) => this.data.axes[it] ?? []);
    const variables = axes.map(({ variable }) => variable);
    const regions = (picture?.regions ?? []).flatMap(([role, number]) => {
      const region = this.data.regions[number ?? -1];
      return region ? [{ role, region, beyond: bordersBeyond(region, variables, [xs, ys]) }] : [];
    });
    const samples = (this.#runs[picture?.point ?? -1] ?? []).flatMap((sample) => {
      const [x, y] = [sample[across] ?? null, isFlat ? 0 : (sample[up] ?? null)];
      return x === null || y === null ? [] : [{ x, y }];
    });
    // The words come first, as the picture gets the room that they leave.
    byId("beyond").classList.toggle("expected", [across, up].some((it) => this.#overflows[it]));
    showBordersBeyond(regions, axes.map(({ name }) => name));
    this.#showLegend(samples.length > 0);
    const { clientWidth: width, clientHeight: fullHeight } = byId("canvas");

    const height = isFlat ? Math.min(fullHeight, 110) : fullHeight;
    const bottom = height - MARGINS.bottom;
    const marks = isFlat ? [] : ticks(ys, bottom / 36);
    const left = 10 + DIGIT_WIDTH * Math.max(0, ...marks.map((it) => spelled(it).length));
    const [w, h] = [Math.max(1, width - left - MARGINS.right), Math.max(1, bottom - MARGINS.top)];
    /** @param {number} value */
    const toX = (value) => Math.round((10 * w * (value - xs[0])) / (xs[1] - xs[0])) / 10;
    /** @param {number} value */
    const toY = (value) => Math.round((10 * h * (ys[1] - value)) / (ys[1] - ys[0])) / 10;

    // An inner drawing cuts off what lies outside it.
    const field = createShape("svg", { x: left, y: MARGINS.top, width: w, height: h });
    const drawing = createShape("svg", { width, height, role: "img", "aria-label": "The state" });
    for (const value of ticks(xs, w / 64)) {
      field.append(createShape("path", { class: "grid", d: `M${toX(value)} 0V${h}` }));
      drawing.append(createShape("text", { x: left + toX(value), y: height - 5 }, spelled(value)));
    }
    for (const value of marks) {
      field.append(createShape("path", { class: "grid", d: `M0 ${toY(value)}H${w}` }));
      const place = { class: "left", x: left - 5, y: MARGINS.top + toY(value) + 4 };
      drawing.append(createShape("text", place, spelled(value)));
    }

    for (const { role, region, beyond } of regions) {
      /** @type {[number, number]} */
      const band = role === "now" ? [-0.45, 0.45] : [-0.25, 0.25];
      // The window is larger than the field, so that a side without a bound gets no border.
      const corners = shadow(region, variables, [grown(xs), isFlat ? band : grown(ys)]);
      const spots = [...new Set(corners.map(([x, y]) => `${toX(x)} ${toY(y)}`))];
      if (spots.length === 0) continue;
      const size = spots.length === 1 ? "point" : spots.length === 2 ? "segment" : "area";
      const outline = `M${spots.join("L")}Z`;
      field.append(createShape("path", { class: `region ${role}`, "data-size": size, d: outline }));
      const pixels = corners.map(([x, y]) => /** @type {[number, number]} */ ([toX(x), toY(y)]));
      const cuts = role === "was" ? [] : beyond.map((border) => zigzag(border, pixels, [w, h]));
      if (cuts.some(Boolean)) field.append(createShape("path", { class: `cut ${role}`, d: cuts.join("") }));
    }
    const dots = new Set(samples.map(({ x, y }) => `M${toX(x)} ${toY(y)}h0`));
    field.append(createShape("path", { class: "runs", d: [...dots].join("") }));
    drawing.append(field, createShape("rect", { x: left, y: MARGINS.top, width: w, height: h }));
    byId("canvas").replaceChildren(drawing);
  }

  /** @param {boolean} hasRuns */
  #showLegend(hasRuns) {
    const keys = (this.#picture?.regions ?? []).toReversed().map(([role, number]) =>
      create("li", number === null ? `${role}: ⊥` : role, role),
    );
    const name = this.data.axes.length === 1 ? [create("li", this.data.axes[0]?.name)] : [];
    const runs = hasRuns ? [create("li", "real runs", "runs")] : [];
    byId("legend").replaceChildren(...name, ...keys, ...runs);
  }
}

/**
 * Writes out the bounds that the plot has no room for.
 * @param {{role: string, beyond: import("./geometry.js").Border[]}[]} regions
 * @param {string[]} names Those of the axes.
 */
function showBordersBeyond(regions, names) {
  const lists = regions.toReversed().map(({ role, beyond }) => ({
    role,
    list: beyond.map((border) => inequality(border, names)).join(", "),
  }));
  const news = lists.filter(({ list }, index) => list && (index === 0 || list !== lists[0]?.list));
  const parts = news.map(({ role, list }) => (role === "now" ? list : `${role} ${list}`));
  byId("beyond").textContent = parts.length > 0 ? `Off the scale: ${parts.join("; ")}` : "";
}

/**
 * Such as `x ≥ -5` or `x - 2*y ≤ 9`. Its spaces do not break.
 * @param {import("./geometry.js").Border} border
 * @param {string[]} names
 */
function inequality([a, b, most], [x = "", y = ""]) {
  const sign = Math.sign(a || b);
  /** @param {number} factor @param {string} name */
  const term = (factor, name) => (Math.abs(factor) === 1 ? name : `${Math.abs(factor)}*${name}`);
  const terms = a && b ? [term(a, x), sign * b < 0 ? "-" : "+", term(b, y)] : [a ? x : y];
  // The numbers of a script are exact only up to 53 bits.
  const bound = Math.abs(most) <= Number.MAX_SAFE_INTEGER ? sign * most : `about ${spelled(sign * most)}`;
  return [...terms, sign > 0 ? "≤" : "≥", bound].join("\u00a0");
}

/**
 * A torn edge where a region leaves the plot on its way to a bound, as the data of a path. A slanted
 * border belongs to no one edge, and gets none.
 * @param {import("./geometry.js").Border} border
 * @param {[number, number][]} corners Those of the region, in pixels.
 * @param {[number, number]} size That of the plot.
 */
function zigzag([a, b], corners, [width, height]) {
  if (a !== 0 && b !== 0) return "";
  const isUpright = b === 0;
  const [depth, length] = isUpright ? [width, height] : [height, width];
  const isFar = isUpright ? a > 0 : b < 0;
  const edge = isFar ? depth - TOOTH : TOOTH;
  // Each corner as its distance across the edge and along it.
  const spots = corners.map(([x, y]) => /** @type {[number, number]} */ (isUpright ? [x, y] : [y, x]));
  const crossings = spots.flatMap(([across, along], index) => {
    const [nextAcross, nextAlong] = spots[(index + 1) % spots.length] ?? [across, along];
    if (across < edge === nextAcross < edge) return [];
    return [along + ((nextAlong - along) * (edge - across)) / (nextAcross - across)];
  });
  const from = Math.max(0, Math.min(...crossings) - TOOTH);
  const to = Math.min(length, Math.max(...crossings) + TOOTH);
  if (!(from < to)) return "";
  const teeth = Array.from({ length: Math.ceil((to - from) / TOOTH) + 1 }, (_, index) => {
    const [across, along] = [edge + (index % 2 ? TOOTH : -TOOTH) / 2, from + index * TOOTH];
    return isUpright ? `${across} ${along}` : `${along} ${across}`;
  });
  return `M${teeth.join("L")}`;
}

/**
 * What an axis has to span, with room around it in which a missing bound shows.
 * @param {(number | null)[]} seen
 * @param {(number | null)[]} bounds
 * @returns {[number, number]}
 */
function extentOf(seen, bounds) {
  /** @param {number[]} numbers @returns {[number, number]} */
  const around = (numbers) => [Math.min(...numbers), Math.max(...numbers)];
  const values = [...new Set(seen)].filter((it) => it !== null);
  const [least, most] = around(values);
  const reach = most - least > 1 ? FARTHEST_BOUND * Math.max(most - least, 10) : Infinity;
  const finite = [...new Set(bounds)].filter((it) => it !== null);
  const near = finite.filter((it) => reach === Infinity || (least - reach <= it && it <= most + reach));
  const [lo, hi] = values.length + near.length > 0 ? around([...values, ...near]) : [-5, 5];
  const room = Math.max(1, 0.14 * (hi - lo), 1e-6 * Math.abs(hi));
  return [lo - room, hi + room];
}

/** @param {[number, number]} extent @returns {[number, number]} */
function grown([lo, hi]) {
  return [lo - (hi - lo) / 10, hi + (hi - lo) / 10];
}

/**
 * Round integers within an extent.
 * @param {[number, number]} extent
 * @param {number} most
 */
function ticks([lo, hi], most) {
  const least = Math.max(1, (hi - lo) / Math.max(2, most));
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const first = Math.ceil(lo / step);
  return Array.from({ length: Math.floor(hi / step) - first + 1 }, (_, index) => (first + index) * step);
}

/** @param {number} value */
function spelled(value) {
  return Math.abs(value) < 1e7 ? String(value) : value.toExponential(1).replace("+", "");
}
