// What the page has of an editor's panel: a memory that outlasts it, and an editor to talk to.

/**
 * @typedef {object} Choices What the reader has chosen, apart from a place.
 * @property {string[]} [pair]
 * @property {string} [picture] `graph`, `plot` or `source`
 * @property {import("./drawing.js").Zoom} [zoom]
 * @property {boolean} [picks] Whether the list of variables is open.
 * @property {number} [line] Where the editor's cursor was.
 * @property {boolean} [follows] Whether the point on show is the cursor's, and not one of the reader's.
 * @property {string} [colours]
 *
 * @typedef {Choices & import("./address.js").Place} View
 *
 * @typedef {View & {title?: string, focus?: string}} Memory
 *   A view, the function that it is of, and the control that asked for another page.
 *
 * @typedef {object} Host
 * @property {() => Memory | undefined} getState
 * @property {(memory: Memory) => void} setState
 * @property {(message: object) => void} postMessage
 */

/** @type {Host | undefined} VS Code gives this to the pages in its panels. */
const host = Reflect.get(globalThis, "acquireVsCodeApi")?.();

export const isInPanel = host !== undefined;

/** @type {Element | undefined} The control that last asked for another page. */
let askingControl;

/** @returns {View} What an earlier page in this panel showed. Only the colours outlast a function. */
export function recalled() {
  const { title, ...view } = host?.getState() ?? {};
  return title === document.title ? view : { colours: view.colours };
}

/** @param {View} view */
export function remember(view) {
  const focus = document.activeElement === askingControl ? askingControl?.id : undefined;
  host?.setState({ ...view, title: document.title, focus });
}

/**
 * Tells the editor of each change to the controls, if the page has any.
 * @param {(line: number) => void} onCursor Called with the line of the editor's cursor.
 */
export function connectEditor(onCursor) {
  if (!host) return;
  restoreFocus(host.getState()?.focus);
  for (const menu of /** @type {NodeListOf<HTMLSelectElement>} */ (document.querySelectorAll("#technique select"))) {
    menu.addEventListener("change", () => ask(menu, { settings: { [menu.name]: menu.value } }));
  }
  const more = document.getElementById("more");
  more?.addEventListener("click", () => ask(more, { steps: Number(more.getAttribute("value")) }));
  document.getElementById("variables")?.addEventListener("change", ({ target }) => {
    const box = /** @type {HTMLInputElement} */ (target);
    const [variables = [], hiddenVariables] = [":checked", ":not(:checked)"].map((state) =>
      [...document.querySelectorAll(`#variables input${state}`)].map((it) => it.getAttribute("value")),
    );
    // No names would ask for the usual ones, so the last one stays.
    if (variables.length === 0) box.checked = true;
    else ask(box, { variables, hiddenVariables });
  });
  addEventListener("message", ({ data }) => {
    if (typeof data?.line === "number") onCursor(data.line);
  });
  host.postMessage({ ready: true });
}

/**
 * @param {Element} control
 * @param {object} message
 */
function ask(control, message) {
  askingControl = control;
  host?.setState({ ...host.getState(), focus: control.id });
  host?.postMessage(message);
}

/**
 * A new page gives the focus back to the control that asked for it. It waits until the editor has
 * given it the keyboard, so that it never takes that from somebody who is typing.
 * @param {string | undefined} id
 */
function restoreFocus(id) {
  const control = id && document.getElementById(id);
  if (!control) return;
  if (document.hasFocus()) control.focus();
  if (document.activeElement !== control) addEventListener("focus", () => control.focus(), { once: true });
}
