// The table of states, rearranged until what changed is in sight. Its text keeps its size.

import { byId, create } from "./elements.js";

/**
 * @typedef {{heading: string, cells: string[], changed: number[], optional: boolean}} Column
 * @typedef {{rows: string[], columns: Column[]}} StateTable
 * @typedef {{point: number, heading: string, facts: [name: string, value: string][]}} SummaryLine
 */

/** The cells that say nothing: an empty one, and that of a variable that is forgotten. */
const BLANKS = ["", "·"];

/**
 * @param {StateTable} states
 * @param {SummaryLine[]} summary What stands in for a table that has no room, if anything does.
 */
export function showTable(states, summary) {
  arrangeTable(states, summary);
  const pane = byId("step");
  const firstChange = pane.querySelector("mark")?.closest("tr");
  const overhang = (firstChange?.getBoundingClientRect().bottom ?? 0) - pane.getBoundingClientRect().bottom;
  if (overhang > 0) pane.scrollTop = Math.ceil(overhang);
}

/**
 * @param {StateTable} states
 * @param {SummaryLine[]} summary
 */
function arrangeTable({ rows, columns }, summary) {
  const [table, pane] = [byId("states"), byId("step")];
  const isTooWide = () => pane.scrollWidth > pane.clientWidth;
  const isTooTall = () => table.getBoundingClientRect().bottom > pane.getBoundingClientRect().bottom;
  /** @param {number[]} order */
  const lines = (order) => order.flatMap((row) => tableLine(rows[row] ?? "", columns, row));
  /** @param {Element[]} body */
  const fill = (body) => table.replaceChildren(...(body.length > 0 ? [headings(columns), ...body] : []));

  table.className = "";
  pane.scrollTop = 0;
  const all = [...rows.keys()];
  fill(lines(all));
  if (summary.length > 1 && (isTooWide() || (isTooTall() && summary.length > 2))) {
    table.className = "summary";
    table.replaceChildren(...summary.map(summaryLine));
    return;
  }
  if (isTooWide()) {
    columns = columns.filter(({ optional }) => !optional);
    fill(lines(all));
  }
  if (!isTooWide() && !isTooTall()) return;

  // What changed goes first, so that it is the rest that has to be scrolled to.
  const hasChanged = (/** @type {number} */ row) => columns.some(({ changed }) => changed.includes(row));
  const isSame = (/** @type {number} */ row) => new Set(columns.map(({ cells }) => cells[row])).size === 1;
  const rank = (/** @type {number} */ row) => (hasChanged(row) ? Number(isSame(row)) : 2);
  const order = all.toSorted((one, other) => rank(one) - rank(other));
  fill(lines(order));
  if (!isTooWide()) return;

  // A value that is the same in every column is written once.
  const [first, ...others] = columns;
  if (first && others.length > 0) {
    const once = { ...first, changed: all.filter(hasChanged) };
    const shared = order.filter(isSame).flatMap((row) => tableLine(rows[row] ?? "", [once], row));
    const divider = create("tr", "", "divider");
    divider.append(create("td"), create("th", "the same in each column"));
    if (shared.length > 0) shared.unshift(divider);
    for (const line of shared) line.lastElementChild?.setAttribute("colspan", String(columns.length));
    fill([...lines(order.filter((row) => !isSame(row))), ...shared]);
  }
  if (isTooWide()) table.className = "wrapped";
}

/** @param {Column[]} columns */
function headings(columns) {
  const line = create("tr", "", "headings");
  line.append(create("td"), ...columns.map(({ heading }) => create("th", heading)));
  return line;
}

/**
 * One row of the table, or none if it would say nothing.
 * @param {string} name
 * @param {Column[]} columns
 * @param {number} row
 */
function tableLine(name, columns, row) {
  const isNews = columns.some(({ cells, changed }) => cells[row] && changed.includes(row));
  if (!isNews && columns.every(({ cells }) => BLANKS.includes(cells[row] ?? ""))) return [];
  const line = create("tr", "", name ? "" : "relation");
  line.append(create("th", name));
  for (const { cells, changed } of columns) {
    const cell = line.appendChild(create("td"));
    cell.append(create(changed.includes(row) && cells[row] ? "mark" : "span", cells[row]));
  }
  return [line];
}

/** @param {SummaryLine} line */
function summaryLine({ point, heading, facts }) {
  const [line, name, cell] = [create("tr"), create("th"), create("td")];
  name.append(linkToPoint(heading, point));
  for (const [variable, value] of facts) {
    const fact = cell.appendChild(create("span", value));
    if (variable) fact.prepend(create("b", variable), " ");
    cell.append(" ");
  }
  line.append(name, cell);
  return line;
}

/**
 * A button that leads to the result at a point.
 * @param {string} text
 * @param {number} point
 */
export function linkToPoint(text, point) {
  return Object.assign(create("button", text, "link"), { value: String(point) });
}
