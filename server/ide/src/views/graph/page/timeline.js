// The slider with its buttons, its marks and its keys.

import { byId, create } from "./elements.js";

/** The pixels that one symbol above the slider needs. Without them it is a plain tick. */
const SYMBOL_WIDTH = 12;

export class Timeline {
  #slider = /** @type {HTMLInputElement} */ (byId("slider"));
  /** @type {import("./stepping.js").Frame[]} */
  #frames = [];
  #position = 0;

  /** @param {(position: number) => void} go The position may lie beyond either end. */
  constructor(go) {
    this.go = go;
    this.#slider.addEventListener("input", () => go(this.#slider.valueAsNumber));
    byId("first").addEventListener("click", () => go(0));
    byId("previous").addEventListener("click", () => go(this.#position - 1));
    byId("next").addEventListener("click", () => go(this.#position + 1));
    byId("last").addEventListener("click", () => go(Infinity));
    document.addEventListener("keydown", (event) => {
      const target = isTakenByTarget(event) ? undefined : this.#positionAfter(event);
      if (target === undefined) return;
      event.preventDefault();
      go(target);
    });
    new ResizeObserver(() => this.#showMarks()).observe(byId("marks"));
  }

  /** @param {import("./stepping.js").Frame[]} frames */
  chooseFrames(frames) {
    this.#frames = frames;
    this.#slider.max = String(frames.length - 1);
    this.#showMarks();
  }

  /**
   * @param {number} position
   * @param {boolean} isPart Whether it is the result at one point, from which Result leads to all of it.
   */
  show(position, isPart) {
    this.#position = position;
    const last = this.#frames.length - 1;
    const [from, to] = this.#frames[position]?.steps ?? [];
    const steps = from === to ? `step ${from}` : `steps ${from}–${to}`;
    const counter = position === last ? "result" : `${steps} of ${this.#frames[last - 1]?.steps[1]}`;
    this.#slider.value = String(position);
    this.#slider.setAttribute("aria-valuetext", counter);
    byId("counter").textContent = counter;
    for (const id of ["first", "previous"]) byId(id).ariaDisabled = String(position === 0);
    byId("next").ariaDisabled = String(position === last);
    byId("last").ariaDisabled = String(position === last && !isPart);
  }

  /**
   * Where a key leads. A presenter's remote control sends Page Up and Page Down.
   * @param {KeyboardEvent} event
   */
  #positionAfter({ key, shiftKey }) {
    /** @param {number} direction */
    const move = (direction) => {
      let target = this.#position + direction;
      while (shiftKey && this.#frames[target]?.head === false) target += direction;
      return target;
    };
    if (key === "ArrowLeft" || key === "PageUp") return move(-1);
    if (key === "ArrowRight" || key === "PageDown") return move(1);
    if (key === "Home") return 0;
    return key === "End" ? Infinity : undefined;
  }

  #showMarks() {
    const last = this.#frames.length - 1;
    const marked = [...this.#frames.entries()].filter(([, { symbol }]) => symbol);
    const pitch = byId("marks").clientWidth / last;
    const isCrowded = marked.length * 2 * SYMBOL_WIDTH > byId("marks").clientWidth;
    let taken = -Infinity;
    const marks = marked.map(([index, { symbol, kind, badge, title, announcement }]) => {
      const half = (symbol.length * SYMBOL_WIDTH) / 2;
      const isTick = isCrowded || index * pitch - half < taken;
      if (!isTick) taken = index * pitch + half;
      const mark = create("span", symbol, isTick ? "tick" : "");
      mark.dataset.kind = announcement ? "announcement" : kind;
      mark.title = announcement || `${badge} at ${title}`;
      mark.style.left = `${(100 * index) / last}%`;
      mark.addEventListener("click", () => this.go(index));
      return mark;
    });
    byId("marks").replaceChildren(...marks);
  }
}

/**
 * Whether a key is not the page's: it is part of a shortcut, or it is pressed in a menu, or in a
 * focused pane that it can scroll.
 * @param {KeyboardEvent} event
 */
export function isTakenByTarget({ key, target, altKey, ctrlKey, metaKey }) {
  if (altKey || ctrlKey || metaKey) return true;
  if (!(target instanceof Element)) return false;
  if (target.closest("select, #variables")) return true;
  if (!target.matches("section")) return false;
  if (key === "ArrowLeft" || key === "ArrowRight") return target.scrollWidth > target.clientWidth;
  return ["PageUp", "PageDown", "Home", "End"].includes(key) && target.scrollHeight > target.clientHeight;
}
