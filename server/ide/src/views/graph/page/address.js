// The address of a page that stands alone, which names what it shows: `#10`, `#context=2&step=10`.

/**
 * @typedef {object} Place
 * @property {number} [context] Counted from 1.
 * @property {number} [step] Without one, it is the result.
 * @property {number} [point] The point whose result is shown.
 */

/** Browsers refuse to change an address very often. Past so many changes in a period, they wait. */
const [MOST_CHANGES, PERIOD_MILLISECONDS, WAIT_MILLISECONDS] = [40, 10_000, 250];

let recentChanges = 0;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let waitingChange;

/** @returns {Place} */
export function linkedPlace() {
  const fragment = location.hash.slice(1);
  const fields = new URLSearchParams(/^\d+$/.test(fragment) ? `step=${fragment}` : fragment);
  const [context, step, point] = ["context", "step", "point"].map((name) => {
    const text = fields.get(name) ?? "";
    return /^\d+$/.test(text) ? Number(text) : undefined;
  });
  return { context, step, point };
}

/** @param {() => void} listener Called when a link, Back or Forward leads to another place. */
export function onNavigation(listener) {
  addEventListener("hashchange", () => {
    clearTimeout(waitingChange);
    listener();
  });
}

/**
 * @param {Place} place
 * @param {object} choices What else a reload should bring back.
 * @param {boolean} isNew Whether Back should return to the place before it.
 */
export function recordPlace(place, choices, isNew) {
  const fields = Object.entries({ context: place.context, step: place.step, point: place.point });
  const given = fields.flatMap(([name, value]) => (value === undefined ? [] : [`${name}=${value}`]));
  const address = new URL(location.href);
  address.hash = given.join("&").replace(/^step=/, "");

  clearTimeout(waitingChange);
  if (isNew) {
    history.pushState(choices, "", address);
  } else if (recentChanges < MOST_CHANGES) {
    recentChanges++;
    setTimeout(() => recentChanges--, PERIOD_MILLISECONDS);
    history.replaceState(choices, "", address);
  } else {
    waitingChange = setTimeout(() => history.replaceState(choices, "", address), WAIT_MILLISECONDS);
  }
}
