// Steps through the frames that `frames.rs` made. All text comes from there.

/**
 * @typedef {{heading: string, cells: string[], changed: number[]}} Column
 * @typedef {{rows: string[], columns: Column[]}} StateTable
 * @typedef {object} Frame
 * @property {number | null} point
 * @property {boolean} head
 * @property {string} kind
 * @property {string} badge
 * @property {string} title
 * @property {string} explanation
 * @property {string} schedule
 * @property {StateTable} table
 * @property {{edge: number, markup: string}[]} labels
 */

/** A drawing shrinks to fit its pane, but not below this scale, and grows up to that one. */
const [SMALLEST_SCALE, LARGEST_SCALE] = [0.85, 1.8];

/** The kinds of frame that get a mark above the slider, with their symbols. */
const MARKS = new Map([["join", "⊔"], ["widen", "∇"], ["narrow", "Δ"]]);

/** More marks than this would overlap, so they become plain ticks. */
const MOST_SYMBOLS = 24;

/** @type {Frame[][]} The frames of each calling context. */
const contexts = JSON.parse(byId("frames").textContent ?? "[]");
const chooser = /** @type {HTMLSelectElement} */ (byId("context"));
const slider = /** @type {HTMLInputElement} */ (byId("slider"));
const drawing = /** @type {SVGSVGElement} */ (document.querySelector("#graph svg"));
const labels = [...drawing.querySelectorAll(".label")];

/** @type {string[]} The markup that each label has now. */
const shownLabels = [];
/** @type {Frame[]} */
let frames = [];
let position = 0;

byId("theme").addEventListener("click", switchTheme);
new ResizeObserver(fitDrawing).observe(byId("graph"));
fitDrawing();
if (contexts.length > 0) {
  listen();
  chooseContext();
  // A link such as `page.html#12` opens at that step.
  if (/^#\d+$/.test(location.hash)) show(Number(location.hash.slice(1)));
} else {
  document.body.classList.add("still");
}

function listen() {
  chooser.disabled = contexts.length === 1;
  chooser.addEventListener("change", chooseContext);
  slider.addEventListener("input", () => show(slider.valueAsNumber));
  byId("first").addEventListener("click", () => show(0));
  byId("previous").addEventListener("click", () => show(position - 1));
  byId("next").addEventListener("click", () => show(position + 1));
  byId("last").addEventListener("click", () => show(Infinity));
  for (const element of document.querySelectorAll("[data-points]")) {
    element.addEventListener("click", () => showNextVisit(pointsOf(element)));
  }
  document.addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const target = positionAfter(event);
    if (target === undefined) return;
    event.preventDefault();
    show(target);
  });
}

/**
 * Where a key leads. A presenter's remote control sends Page Up and Page Down.
 * @param {KeyboardEvent} event
 */
function positionAfter({ key, shiftKey }) {
  /** @param {number} direction */
  const move = (direction) => {
    let target = position + direction;
    while (shiftKey && frames[target]?.head === false) target += direction;
    return target;
  };
  if (key === "ArrowLeft" || key === "PageUp") return move(-1);
  if (key === "ArrowRight" || key === "PageDown") return move(1);
  if (key === "Home") return 0;
  return key === "End" ? Infinity : undefined;
}

function chooseContext() {
  frames = contexts[chooser.selectedIndex] ?? [];
  slider.max = String(frames.length - 1);
  const marks = frames.flatMap(({ kind, head }, index) => {
    if (!head || !MARKS.has(kind)) return [];
    const mark = create("span", MARKS.get(kind));
    mark.dataset.kind = kind;
    mark.style.left = `${(100 * index) / (frames.length - 1)}%`;
    mark.addEventListener("click", () => show(index));
    return [mark];
  });
  byId("marks").replaceChildren(...marks);
  byId("marks").classList.toggle("crowded", marks.length > MOST_SYMBOLS);
  show(Infinity);
}

/**
 * Goes to the next step at one of these points, or round to the first.
 * @param {number[]} points
 */
function showNextVisit(points) {
  const visits = frames.flatMap(({ point }, index) => (points.includes(point ?? -1) ? [index] : []));
  show(visits.find((index) => index > position) ?? visits[0] ?? position);
}

/** @param {number} wanted A position, which may lie beyond either end. */
function show(wanted) {
  const last = frames.length - 1;
  position = Math.max(0, Math.min(wanted, last));
  const frame = frames[position];
  if (!frame) return;

  const counter = position === last ? "result" : `step ${position} of ${last - 1}`;
  slider.value = String(position);
  slider.setAttribute("aria-valuetext", counter);
  byId("counter").textContent = counter;
  for (const id of ["first", "previous"]) byId(id).ariaDisabled = String(position === 0);
  for (const id of ["next", "last"]) byId(id).ariaDisabled = String(position === last);

  document.body.dataset.kind = frame.kind;
  for (const id of /** @type {const} */ (["badge", "title", "explanation", "schedule"])) {
    byId(id).textContent = frame[id];
  }
  showTable(frame.table);
  showLabels();
  showPoint(frame.point ?? -1);
}

/** @param {StateTable} table */
function showTable({ rows, columns }) {
  const headings = create("tr");
  headings.append(create("td"), ...columns.map(({ heading }) => create("th", heading)));
  const lines = rows.map((name, row) => {
    const line = create("tr");
    line.append(create("th", name));
    for (const { cells, changed } of columns) {
      const cell = line.appendChild(create("td"));
      cell.append(create(changed.includes(row) && cells[row] ? "mark" : "span", cells[row]));
    }
    return line;
  });
  byId("states").replaceChildren(...(columns.length > 0 ? [headings, ...lines] : []));
}

/** Gives each edge the last label that it got up to this position. */
function showLabels() {
  const changes = frames.slice(0, position + 1).flatMap((frame) => frame.labels);
  for (const [edge, markup] of new Map(changes.map(({ edge, markup }) => [edge, markup]))) {
    const label = labels[edge];
    if (label && shownLabels[edge] !== markup) label.innerHTML = shownLabels[edge] = markup;
  }
}

/** @param {number} point The point to mark in the source and in the drawing, with its edges. */
function showPoint(point) {
  for (const element of document.querySelectorAll("[data-points]")) {
    if (element.classList.toggle("current", pointsOf(element).includes(point))) reveal(element);
  }
  for (const edge of drawing.querySelectorAll(".edge")) {
    const isCurrent = Number(edge.getAttribute("data-source")) === point;
    // Edges share their last stretch, so the current one has to be drawn after the others.
    if (edge.classList.toggle("current", isCurrent)) drawing.querySelector(".point")?.before(edge);
  }
}

/**
 * Scrolls an element's own pane if it is out of sight there. The page itself stays still.
 * @param {Element} element
 */
function reveal(element) {
  const pane = element.closest("section");
  if (!pane) return;
  const [inner, outer] = [element.getBoundingClientRect(), pane.getBoundingClientRect()];
  const room = pane === byId("graph") ? 50 : 10;
  if (inner.top < outer.top + room || inner.bottom > outer.bottom - room) {
    pane.scrollTop += (inner.top + inner.bottom - outer.top - outer.bottom) / 2;
  }
  if (inner.left < outer.left || inner.right > outer.right) {
    pane.scrollLeft += inner.left - outer.left - 5 * room;
  }
}

function fitDrawing() {
  const [pane, { width, height }] = [byId("graph"), drawing.viewBox.baseVal];
  const [across, down] = [(pane.offsetWidth - 32) / width, (pane.offsetHeight - 20) / height];
  const scale = Math.max(SMALLEST_SCALE, Math.min(across, down, LARGEST_SCALE));
  drawing.style.width = `${width * scale}px`;
  drawing.style.height = `${height * scale}px`;
  for (const element of document.querySelectorAll("[data-points].current")) reveal(element);
}

function switchTheme() {
  const scheme = getComputedStyle(document.body).colorScheme;
  const prefersDark = matchMedia("(prefers-color-scheme: dark)").matches;
  const isDark = scheme === "dark" || (scheme !== "light" && prefersDark);
  document.body.style.colorScheme = isDark ? "light" : "dark";
}

/** @param {Element} element */
function pointsOf(element) {
  return (element.getAttribute("data-points") ?? "").split(" ").map(Number);
}

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} tag */
function create(tag, text = "") {
  return Object.assign(document.createElement(tag), { textContent: text });
}
