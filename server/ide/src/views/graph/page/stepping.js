// Steps through the frames that `frames/` made, and keeps all parts of the page on the same one.

import { linkedPlace, onNavigation, recordPlace } from "./address.js";
import { Drawing } from "./drawing.js";
import { byId, create, menuById, setCode } from "./elements.js";
import { connectEditor, isInPanel, recalled, remember } from "./panel.js";
import { Plot } from "./plot.js";
import { connectStatements, indentWrappedLines, markAlarms, markPoint, pointsOnLine, revealPoint } from "./statements.js";
import { linkToPoint, showTable } from "./table.js";
import { isTakenByTarget, Timeline } from "./timeline.js";

/**
 * @typedef {object} Frame
 * @property {[number, number]} steps
 * @property {number | null} point
 * @property {boolean} head
 * @property {string} kind
 * @property {string} badge
 * @property {string} symbol
 * @property {string} title
 * @property {string} place
 * @property {string} announcement
 * @property {string} explanation
 * @property {{kind: string, point: number | null, line: number, text: string}[]} alarms
 * @property {string} schedule
 * @property {import("./table.js").StateTable} table
 * @property {import("./table.js").SummaryLine[]} summary
 * @property {import("./plot.js").Picture | null} picture
 * @property {number[]} idle
 * @property {number[]} seeds
 * @property {{edge: number, markup: string}[]} labels
 *
 * @typedef {{number: number, frames: Frame[], results: Frame[], alarms: number[]}} Film
 *
 * @typedef {object} PageData
 * @property {Film[]} contexts
 * @property {import("./statements.js").Alarm[]} alarms
 * @property {import("./plot.js").PlotData} plot
 */

/** The page is shared out by whether the drawing is within so many pixels, and the tables so many rows. */
const [NARROW_DRAWING, WIDE_DRAWING, TALL_TABLE] = [340, 470, 6];

/** Up to these widths the source has no pane of its own: beside a narrow drawing, and beside any. */
const [SMALL_PANEL, LARGE_PANEL] = [540, 760];

/** @type {PageData} */
const data = JSON.parse(byId("frames").textContent ?? "");
/** @type {import("./panel.js").View} */
const earlier = isInPanel ? recalled() : { ...history.state, ...linkedPlace() };

/** @type {Film} The context on show. */
let film = { number: 0, frames: [], results: [], alarms: [] };
let position = 0;
/** @type {number | undefined} The point whose result stands in for the last frame. */
let chosenPoint;
/** @type {number | undefined} The point to keep in sight. */
let watchedPoint;
let cursorLine = earlier.line;
/** Whether the cursor chose what the result shows. After an edit, its line may hold another point. */
let followsCursor = false;

const plot = new Plot(data.plot, record);
const drawing = new Drawing(earlier.zoom, reveal, record);
const timeline = new Timeline((wanted) => {
  show(wanted);
  record();
});

arrangePage();
if (data.contexts.length > 0) {
  listen();
  goTo(earlier);
  followsCursor = earlier.follows ?? false;
} else {
  document.body.classList.add("still");
  markAlarms(data.alarms, [...data.alarms.keys()]);
}
connectEditor(followCursor);
if (isInPanel) record();

function arrangePage() {
  const { classList, style } = document.body;
  style.colorScheme = earlier.colours ?? "";
  byId("theme").addEventListener("click", switchTheme);
  document.getElementById("variables")?.toggleAttribute("open", earlier.picks ?? false);
  document.getElementById("variables")?.addEventListener("toggle", () => record());
  for (const note of byId("notes").children) setCode(note);
  indentWrappedLines();

  const onePane = matchMedia(`(max-width: ${drawing.width <= NARROW_DRAWING ? SMALL_PANEL : LARGE_PANEL}px)`);
  const shareOut = () => {
    classList.toggle("one-pane", onePane.matches);
    choosePicture(document.body.dataset.picture ?? earlier.picture ?? "graph");
  };
  onePane.addEventListener("change", shareOut);
  classList.toggle("wide-drawing", drawing.width > WIDE_DRAWING);
  const frames = data.contexts.flatMap((it) => it.frames);
  classList.toggle("tall-table", frames.some(({ table }) => table.rows.length > TALL_TABLE));
  plot.pair = earlier.pair ?? plot.pair;
  shareOut();
  for (const button of byId("pictures").querySelectorAll("button")) {
    button.addEventListener("click", () => {
      choosePicture(button.value);
      record();
    });
  }
  document.addEventListener("keydown", (event) => {
    const steps = { "+": 1, "=": 1, "-": -1 }[event.key];
    if (steps && !isTakenByTarget(event)) drawing.zoomBy(steps);
  });
}

function listen() {
  const [contexts, points] = [menuById("context"), menuById("where")];
  contexts.disabled = data.contexts.length === 1;
  for (const [index, { alarms }] of data.contexts.entries()) {
    if (alarms.length > 0 && !contexts.disabled) contexts.options[index]?.prepend("⚠ ");
  }
  contexts.addEventListener("change", () => {
    goTo({ context: data.contexts[contexts.selectedIndex]?.number, point: chosenPoint });
    record(true);
  });

  const results = data.contexts[0]?.results ?? [];
  const names = results.map(({ point, title }) => `${point}: ${title}`);
  points.append(...["at the loops and the return", ...names].map((name) => create("option", name)));
  points.addEventListener("change", () => showResultAt(points.selectedIndex - 1));
  byId("step").addEventListener("click", ({ target }) => {
    if (target instanceof HTMLButtonElement) showResultAt(Number(target.value));
  });

  connectStatements(showNextVisit);
  if (!isInPanel) onNavigation(() => goTo(linkedPlace()));
  new ResizeObserver(showStates).observe(byId("step"), { box: "border-box" });
  new ResizeObserver(reveal).observe(byId("source"), { box: "border-box" });
}

/**
 * A step alone is one of the first context. With no place at all, it is the first with an alarm.
 * @param {import("./address.js").Place} place
 */
function goTo({ context, step, point }) {
  const named = data.contexts.find(({ number }) => number === context);
  const isFree = step === undefined && point === undefined;
  const alarming = isFree ? data.contexts.find(({ alarms }) => alarms.length > 0) : undefined;
  film = named ?? alarming ?? data.contexts[0] ?? film;
  document.getElementById("missing")?.remove();
  if (context !== undefined && !named && !isInPanel) {
    const note = create("li", `The link names context ${context}, which this page does not have.`);
    byId("notes").append(Object.assign(note, { id: "missing" }));
  }

  const index = data.contexts.indexOf(film);
  menuById("context").selectedIndex = index;
  plot.chooseContext(index, [...film.frames, ...film.results].flatMap(({ picture }) => picture ?? []));
  timeline.chooseFrames(film.frames);
  markAlarms(data.alarms, film.alarms);
  const wanted = film.frames.findIndex(({ steps }) => step !== undefined && step <= steps[1]);
  show(wanted < 0 ? Infinity : wanted, point);
}

/** @param {number} point If there is no such point, it is the result as a whole. */
function showResultAt(point) {
  show(Infinity, point);
  record();
}

/** @param {number[]} points Goes to the next step at one of these, or round to the first. */
function showNextVisit(points) {
  const visits = film.frames.flatMap(({ point }, index) => (points.includes(point ?? -1) ? [index] : []));
  const next = visits.find((index) => index > position) ?? visits[0];
  show(next ?? Infinity, points[0]);
  record();
}

/**
 * The result shows the cursor's statement. A step stays, and only the panes go there.
 * @param {number} line
 */
function followCursor(line) {
  const isFirstNews = cursorLine === undefined;
  if (line === cursorLine && !followsCursor) return;
  cursorLine = line;
  const points = pointsOnLine(line);
  const point = points.find((it) => film.results[it]?.head) ?? points[0];
  if (!isAtResult()) {
    markPoint("pointed", point);
    watchedPoint = point ?? watchedPoint;
    reveal();
  } else if (!(isFirstNews && film.alarms.length > 0)) {
    // A panel opens on its alarms, if it has any, and follows the cursor from its next move.
    if (point !== chosenPoint) show(Infinity, point);
    followsCursor = true;
  }
  record();
}

/**
 * @param {number} wanted A position, which may lie beyond either end.
 * @param {number} [point] The point to show if that position is the result.
 */
function show(wanted, point) {
  position = Math.max(0, Math.min(wanted, film.frames.length - 1));
  chosenPoint = isAtResult() && film.results[point ?? -1] ? point : undefined;
  followsCursor = false;
  const frame = currentFrame();
  if (!frame) return;

  timeline.show(position, chosenPoint !== undefined);
  document.body.dataset.kind = frame.kind;
  document.body.classList.toggle("at-point", chosenPoint !== undefined);
  menuById("where").selectedIndex = (chosenPoint ?? -1) + 1;
  for (const id of /** @type {const} */ (["badge", "title", "place", "announcement", "explanation", "schedule"])) {
    byId(id).textContent = frame[id];
  }
  setCode(byId("explanation"));
  byId("alarms").replaceChildren(...frame.alarms.map(alarmItem));
  showStates();
  plot.show(frame.picture);
  drawing.show(film.frames.slice(0, position + 1), frame.point ?? undefined);
  markPoint("pointed", undefined);
  markPoint("current", frame.point ?? undefined);

  const gravest = frame.alarms.find(({ kind }) => kind !== "safe")?.point;
  const hasLoop = frame.summary.length !== 1;
  watchedPoint = frame.point ?? gravest ?? (hasLoop ? frame.picture?.point : undefined) ?? 0;
  reveal();
}

/** @param {Frame["alarms"][number]} alarm */
function alarmItem({ kind, point, line, text }) {
  const item = create("li", `: ${text}`, kind);
  setCode(item);
  item.prepend(point === null ? `line ${line}` : linkToPoint(`line ${line}`, point));
  return item;
}

function showStates() {
  const frame = currentFrame();
  if (frame) showTable(frame.table, frame.summary);
}

function reveal() {
  if (watchedPoint !== undefined) revealPoint(watchedPoint);
}

function currentFrame() {
  return film.results[chosenPoint ?? -1] ?? film.frames[position];
}

function isAtResult() {
  return position === film.frames.length - 1;
}

/** @param {string} picture What the pane of the graph shows. */
function choosePicture(picture) {
  const isOffered = byId("pictures").querySelector(`[value="${picture}"]`)?.checkVisibility();
  document.body.dataset.picture = isOffered ? picture : "graph";
  for (const button of byId("pictures").querySelectorAll("button")) {
    button.ariaPressed = String(button.value === document.body.dataset.picture);
  }
  drawing.fit();
  reveal();
}

/**
 * Notes where the page stands, for a link, a reload, or the page that an edit puts in its place.
 * @param {boolean} isNew Whether Back should return to where it stood before.
 */
function record(isNew = false) {
  const place = {
    context: isInPanel || data.contexts.length > 1 ? film.number : undefined,
    step: isAtResult() ? undefined : film.frames[position]?.steps[0],
    point: chosenPoint,
  };
  const choices = {
    pair: plot.pair,
    picture: document.body.dataset.picture,
    zoom: drawing.zoom,
    picks: document.getElementById("variables")?.hasAttribute("open"),
    line: cursorLine,
    follows: followsCursor,
    colours: document.body.style.colorScheme,
  };
  if (isInPanel) remember({ ...place, ...choices });
  else recordPlace(place, choices, isNew);
}

function switchTheme() {
  const scheme = getComputedStyle(document.body).colorScheme;
  const prefersDark = matchMedia("(prefers-color-scheme: dark)").matches;
  const isDark = scheme === "dark" || (scheme !== "light" && prefersDark);
  document.body.style.colorScheme = isDark ? "light" : "dark";
  record();
}
