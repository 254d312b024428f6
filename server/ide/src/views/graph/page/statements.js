// The statements in the source and in the drawing: marking them, scrolling to them and focusing them.

import { byId } from "./elements.js";

/** @typedef {{point: number | null, severity: string, message: string}} Alarm */

/** The pixels that are kept free around what a pane scrolls to. */
const SCROLL_MARGIN = 10;

/**
 * Makes each statement a button. Tab stops at one in each pane, and ↑ and ↓ lead to the others.
 * @param {(points: number[]) => void} onPress
 */
export function connectStatements(onPress) {
  for (const pane of [byId("source"), byId("graph")]) {
    const statements = statementsIn(pane);
    for (const [index, statement] of statements.entries()) {
      statement.role = "button";
      statement.tabIndex = index === 0 ? 0 : -1;
      statement.addEventListener("click", () => onPress(pointsOf(statement)));
      statement.addEventListener("focus", () => stopTabAt(statement, statements));
      statement.onkeydown = (event) => {
        if (event.key === "ArrowUp") statements[index - 1]?.focus();
        else if (event.key === "ArrowDown") statements[index + 1]?.focus();
        else if (event.key === "Enter" || event.key === " ") onPress(pointsOf(statement));
        else return;
        event.preventDefault();
      };
    }
  }
}

/**
 * Gives a class to the statements of one point alone.
 * @param {string} name
 * @param {number | undefined} point
 */
export function markPoint(name, point) {
  for (const pane of [byId("source"), byId("graph")]) {
    const statements = statementsIn(pane);
    for (const it of statements) it.classList.toggle(name, pointsOf(it).includes(point ?? -1));
    const marked = statements.find((it) => it.classList.contains(name));
    if (marked && !statements.some((it) => it === document.activeElement)) stopTabAt(marked, statements);
  }
}

/**
 * @param {Alarm[]} alarms All those of the function, with the gravest first.
 * @param {number[]} shown Which of them to mark.
 */
export function markAlarms(alarms, shown) {
  for (const stretch of document.querySelectorAll("[data-alarms]")) {
    const numbers = numbersIn(stretch, "data-alarms").filter((number) => shown.includes(number));
    const here = numbers.flatMap((number) => alarms[number] ?? []);
    stretch.className = here[0] ? `alarm ${here[0].severity}` : "";
    stretch.setAttribute("title", here.map(({ message }) => message).join("\n"));
  }
  for (const shape of statementsIn(byId("graph"))) {
    const gravest = alarms.find(({ point }, number) => shown.includes(number) && point === pointsOf(shape)[0]);
    for (const severity of ["error", "warning"]) shape.classList.toggle(severity, gravest?.severity === severity);
  }
}

/** Makes the rest of a line that wraps stand further in than its start. */
export function indentWrappedLines() {
  for (const line of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".row > span"))) {
    line.style.setProperty("--indentation", `${(line.textContent ?? "").search(/[^ ]|$/)}ch`);
  }
}

/** @param {number} line The points of the first statement on it, if there is one. */
export function pointsOnLine(line) {
  const statement = document.querySelector(`.row[data-line="${line}"] [data-points]`);
  return statement ? pointsOf(statement) : [];
}

/** @param {number} point Brings it into sight in both panes, with those of its labels and neighbours that fit. */
export function revealPoint(point) {
  for (const pane of [byId("source"), byId("graph")]) {
    const at = (/** @type {number} */ number) => [...pane.querySelectorAll(`[data-points~="${number}"]`)];
    if (at(point).length === 0) continue;
    const labels = pane.querySelectorAll(`.edge[data-source="${point}"] .label`);
    const boxes = [...at(point), ...labels, ...at(point + 1), ...at(point - 1)].map((it) => it.getBoundingClientRect());
    const { left, top } = pane.getBoundingClientRect();
    // The page itself stays still, which it would not with `scrollIntoView`.
    pane.scrollLeft += shiftToShow(boxes.map((it) => [it.left - left, it.right - left]), pane.clientWidth);
    pane.scrollTop += shiftToShow(boxes.map((it) => [it.top - top, it.bottom - top]), pane.clientHeight);
  }
}

/**
 * How far to scroll along one axis: not at all if the spans are in sight, and else to their middle.
 * @param {[number, number][]} spans The first has to be in sight, and each other if there is room.
 * @param {number} room
 */
function shiftToShow([first, ...others], room) {
  if (!first) return 0;
  let [from, to] = first;
  for (const [start, end] of others) {
    if (Math.max(to, end) - Math.min(from, start) <= room) [from, to] = [Math.min(from, start), Math.max(to, end)];
  }
  if (from >= SCROLL_MARGIN && to <= room - SCROLL_MARGIN) return 0;
  return Math.min(from, (from + to - room) / 2);
}

/** @param {Element} pane */
function statementsIn(pane) {
  return /** @type {(HTMLElement | SVGElement)[]} */ ([...pane.querySelectorAll("[data-points]")]);
}

/**
 * @param {Element} chosen
 * @param {(HTMLElement | SVGElement)[]} statements
 */
function stopTabAt(chosen, statements) {
  for (const it of statements) it.tabIndex = it === chosen ? 0 : -1;
}

/** @param {Element} statement */
function pointsOf(statement) {
  return numbersIn(statement, "data-points");
}

/**
 * @param {Element} element
 * @param {string} attribute
 */
function numbersIn(element, attribute) {
  return (element.getAttribute(attribute) ?? "").split(" ").map(Number);
}
