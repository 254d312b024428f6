// The drawing of the graph: the labels on its edges, and its size and place in its pane.

import { byId } from "./elements.js";

/** @typedef {number | "whole" | undefined} Zoom A scale, or none for one that can be read. */

/** The size of a label's text in `drawing.css`. */
const LABEL_PIXELS = 13;

/** Left alone, a label's text is between these shares of the page's. What does not fit scrolls. */
const [SMALLEST_TEXT, SCROLLING_TEXT, LARGEST_TEXT] = [0.8, 0.85, 1.45];

/** The scales between which a reader can zoom, and the factor of one step. */
const [LEAST_ZOOM, MOST_ZOOM, ZOOM_STEP] = [0.1, 4, 1.25];

/** The pixels that the pane's padding takes, both sides together. */
const PADDING = 16;

/** A press that moves by more pixels than this drags the drawing. */
const SLOP = 4;

export class Drawing {
  #pane = byId("graph");
  #svg = /** @type {SVGSVGElement} */ (this.#pane.querySelector("svg"));
  #labels = [...this.#svg.querySelectorAll(".label")];
  /** @type {string[]} The markup that each label has now. */
  #markup = [];
  #scale = 1;

  /**
   * @param {Zoom} zoom
   * @param {() => void} onFit Called when it has a new size, and what matters may be out of sight.
   * @param {() => void} onZoom
   */
  constructor(zoom, onFit, onZoom) {
    this.zoom = zoom;
    this.onZoom = onZoom;
    byId("smaller").addEventListener("click", () => this.zoomBy(-1));
    byId("larger").addEventListener("click", () => this.zoomBy(1));
    byId("whole").addEventListener("click", () => {
      this.zoom = this.zoom === "whole" ? undefined : "whole";
      this.fit();
      onFit();
      onZoom();
    });
    // A pinch on a touchpad also comes as a wheel with Ctrl.
    const onWheel = (/** @type {WheelEvent} */ event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(Math.max(-1, Math.min(1, -event.deltaY / 40)), event);
    };
    this.#pane.addEventListener("wheel", onWheel, { passive: false });
    this.#svg.addEventListener("mousedown", (event) => this.#drag(event));
    const onResize = () => {
      this.fit();
      onFit();
    };
    new ResizeObserver(onResize).observe(this.#pane, { box: "border-box" });
  }

  /** Its width at scale 1. */
  get width() {
    return this.#svg.viewBox.baseVal.width;
  }

  fit() {
    const { width, height } = this.#svg.viewBox.baseVal;
    // Without the drawing, the pane has no scroll bars to take room from it.
    const { scrollLeft, scrollTop } = this.#pane;
    this.#svg.style.display = "none";
    const across = (this.#pane.clientWidth - PADDING) / width;
    const whole = Math.min(across, (this.#pane.clientHeight - PADDING) / height);
    this.#svg.style.display = "";

    const unit = parseFloat(getComputedStyle(document.documentElement).fontSize) / LABEL_PIXELS;
    const [smallest, largest] = [SMALLEST_TEXT * unit, LARGEST_TEXT * unit];
    const scrolling = Math.max(smallest, Math.min(0.96 * across, SCROLLING_TEXT * unit));
    if (typeof this.zoom === "number") this.#scale = this.zoom;
    else if (this.zoom === "whole" || whole >= smallest) this.#scale = Math.min(whole, largest);
    else this.#scale = scrolling;
    this.#svg.style.width = `${Math.max(0, width * this.#scale)}px`;
    this.#svg.style.height = `${Math.max(0, height * this.#scale)}px`;
    this.#pane.scrollTo(scrollLeft, scrollTop);
    byId("whole").ariaPressed = String(this.zoom === "whole");
  }

  /**
   * @param {number} steps Outward if negative.
   * @param {{clientX: number, clientY: number}} [anchor] What stays in place, or else the middle.
   */
  zoomBy(steps, anchor) {
    const [pane, before] = [this.#pane.getBoundingClientRect(), this.#svg.getBoundingClientRect()];
    if (before.width === 0) return;
    const x = anchor?.clientX ?? pane.left + pane.width / 2;
    const y = anchor?.clientY ?? pane.top + pane.height / 2;
    const least = Math.min(LEAST_ZOOM, this.#scale);
    this.zoom = Math.max(least, Math.min(MOST_ZOOM, this.#scale * ZOOM_STEP ** steps));
    this.fit();
    const after = this.#svg.getBoundingClientRect();
    const growth = after.width / before.width;
    this.#pane.scrollBy(after.left + (x - before.left) * growth - x, after.top + (y - before.top) * growth - y);
    this.onZoom();
  }

  /**
   * @param {import("./stepping.js").Frame[]} frames All up to the one on show.
   * @param {number | undefined} point The one whose edges to mark.
   */
  show(frames, point) {
    const changes = frames.flatMap((frame) => frame.labels);
    for (const [edge, markup] of new Map(changes.map(({ edge, markup }) => [edge, markup]))) {
      const label = this.#labels[edge];
      if (label && this.#markup[edge] !== markup) label.innerHTML = this.#markup[edge] = markup;
    }
    const { idle = [], seeds = [] } = frames.at(-1) ?? {};
    for (const [index, { parentElement: edge }] of this.#labels.entries()) {
      if (!edge) continue;
      edge.classList.toggle("idle", idle.includes(index));
      edge.classList.toggle("seed", seeds.includes(index));
      // Edges share their last stretch, so the current one has to be drawn after the others.
      const isCurrent = Number(edge.dataset.source) === point;
      if (edge.classList.toggle("current", isCurrent)) this.#svg.querySelector(".point")?.before(edge);
    }
  }

  /** @param {MouseEvent} press */
  #drag(press) {
    if (press.button !== 0) return;
    // The press would otherwise select text, and give the stepping keys to the pane.
    press.preventDefault();
    byId("slider").focus();
    const { scrollLeft, scrollTop } = this.#pane;
    const done = new AbortController();
    const onMove = (/** @type {MouseEvent} */ { clientX, clientY }) => {
      const [dx, dy] = [clientX - press.clientX, clientY - press.clientY];
      if (Math.hypot(dx, dy) > SLOP) this.#pane.classList.add("dragged");
      this.#pane.scrollTo(scrollLeft - dx, scrollTop - dy);
    };
    const onRelease = () => {
      this.#pane.classList.remove("dragged");
      done.abort();
    };
    addEventListener("mousemove", onMove, { signal: done.signal });
    addEventListener("mouseup", onRelease, { signal: done.signal });
  }
}
