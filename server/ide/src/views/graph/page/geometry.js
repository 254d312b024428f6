// The shadow that linear constraints over many variables cast on the plane of two.

/**
 * @typedef {[terms: [variable: number, factor: number][], lo: number | null, hi: number | null]} Bounds
 * @typedef {Bounds[]} Region
 * @typedef {{factors: Map<number, number>, most: number}} HalfSpace A sum that is at most `most`.
 * @typedef {[a: number, b: number, most: number]} Border The side where `a x + b y ≤ most`.
 * @typedef {[x: number, y: number]} Spot
 * @typedef {[lo: number, hi: number]} Extent
 */

/** Beyond this many constraints the longest are dropped, which can only make a region larger. */
const MOST_HALF_SPACES = 400;

/**
 * The corners of a region's shadow on two variables, as far as that lies within a window.
 * @param {Region} region
 * @param {number[]} variables
 * @param {[Extent, Extent]} window
 */
export function shadow(region, variables, [[left, right], [bottom, top]]) {
  /** @type {Spot[]} */
  let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
  for (const { factors, most } of projected(region, variables)) {
    const [a = 0, b = 0] = variables.map((variable) => factors.get(variable) ?? 0);
    corners = clipped(corners, a, b, most);
  }
  return corners;
}

/**
 * The borders of a region's shadow that pass by a window, so that a picture of it lacks them.
 * @param {Region} region
 * @param {number[]} variables
 * @param {[Extent, Extent]} window
 * @returns {Border[]}
 */
export function bordersBeyond(region, variables, [xs, ys]) {
  const [across, up] = [0, 1].map((axis) => spanOf(region, variables[axis]));
  if (!across || !up) return [];
  const straight = [[-1, 0, -across[0]], [1, 0, across[1]], [0, -1, -up[0]], [0, 1, up[1]]];
  /** @param {number} factor @param {Extent} extent */
  const greatest = (factor, [lo, hi]) => factor * (factor > 0 ? hi : lo);
  const slanted = projected(region, variables).flatMap(({ factors, most }) => {
    const [a = 0, b = 0] = variables.map((variable) => factors.get(variable) ?? 0);
    // Where the bounds of the two variables close that side, they say enough.
    return a !== 0 && b !== 0 && greatest(a, across) + greatest(b, up) === Infinity ? [[a, b, most]] : [];
  });
  return /** @type {Border[]} */ ([...straight, ...slanted]).filter(([a, b, most]) => {
    const [lo, hi] = [-greatest(-a, xs) - greatest(-b, ys), greatest(a, xs) + greatest(b, ys)];
    return Number.isFinite(most) && (most < lo || hi < most);
  });
}

/**
 * The least and the greatest integer that a variable can be in a region.
 * @param {Region} region
 * @param {number | undefined} variable
 * @returns {Extent}
 */
function spanOf(region, variable) {
  let [lo, hi] = [-Infinity, Infinity];
  if (variable === undefined) return [lo, hi];
  for (const { factors, most } of projected(region, [variable])) {
    const factor = factors.get(variable) ?? 0;
    if (factor > 0) hi = Math.min(hi, Math.floor(most / factor));
    if (factor < 0) lo = Math.max(lo, Math.ceil(most / factor));
  }
  return [lo, hi];
}

/**
 * Removes all other variables, by the elimination of Fourier and Motzkin.
 * @param {Region} region
 * @param {number[]} kept
 */
function projected(region, kept) {
  let spaces = region.flatMap(([terms, lo, hi]) => [
    ...(hi === null ? [] : [{ factors: new Map(terms), most: hi }]),
    ...(lo === null ? [] : [{ factors: new Map(terms.map(([it, k]) => [it, -k])), most: -lo }]),
  ]);
  for (const variable of new Set(region.flatMap(([terms]) => terms.map(([it]) => it)))) {
    if (kept.includes(variable)) continue;
    /** @param {number} sign */
    const withSign = (sign) => spaces.filter((it) => Math.sign(it.factors.get(variable) ?? 0) === sign);
    const below = withSign(-1);
    const sums = withSign(1).flatMap((upper) => below.map((lower) => cancelled(upper, lower, variable)));
    spaces = tightest([...withSign(0), ...sums]);
  }
  return spaces;
}

/**
 * The sum of two constraints, scaled so that a variable drops out.
 * @param {HalfSpace} upper
 * @param {HalfSpace} lower
 * @param {number} variable
 * @returns {HalfSpace}
 */
function cancelled(upper, lower, variable) {
  const [p, q] = [-(lower.factors.get(variable) ?? 0), upper.factors.get(variable) ?? 0];
  const all = [...new Set([...upper.factors.keys(), ...lower.factors.keys()])].sort((a, b) => a - b);
  const sums = all.map((it) => p * (upper.factors.get(it) ?? 0) + q * (lower.factors.get(it) ?? 0));
  const divisor = sums.reduce(gcd, 0) || 1;
  const terms = all.map((it, index) => /** @type {const} */ ([it, (sums[index] ?? 0) / divisor]));
  const factors = new Map(terms.filter(([, factor]) => factor !== 0));
  return { factors, most: (p * upper.most + q * lower.most) / divisor };
}

/** @param {HalfSpace[]} spaces Of those that are parallel, only one matters. */
function tightest(spaces) {
  /** @type {Map<string, HalfSpace>} */
  const byDirection = new Map();
  for (const space of spaces.filter(({ factors }) => factors.size > 0)) {
    const direction = [...space.factors].join(" ");
    if (space.most < (byDirection.get(direction)?.most ?? Infinity)) byDirection.set(direction, space);
  }
  const shortestFirst = [...byDirection.values()].sort((a, b) => a.factors.size - b.factors.size);
  return shortestFirst.slice(0, MOST_HALF_SPACES);
}

/**
 * The part of a convex polygon where `a x + b y ≤ most`, after Sutherland and Hodgman. A polygon
 * may be as thin as a line or a point, so a corner within rounding of the border is inside.
 * @param {Spot[]} corners
 * @param {number} a
 * @param {number} b
 * @param {number} most
 */
function clipped(corners, a, b, most) {
  /** @param {Spot} spot */
  const excess = ([x, y]) => {
    const amount = a * x + b * y - most;
    return Math.abs(amount) <= 1e-9 * (1 + Math.abs(a * x) + Math.abs(b * y)) ? 0 : amount;
  };
  return corners.flatMap((from, index) => {
    const to = corners[(index + 1) % corners.length] ?? from;
    const [here, there] = [excess(from), excess(to)];
    const share = here / (here - there);
    /** @type {Spot} */
    const crossing = [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
    return [...(here <= 0 ? [from] : []), ...(here * there < 0 ? [crossing] : [])];
  });
}

/**
 * @param {number} a
 * @param {number} b
 * @returns {number}
 */
function gcd(a, b) {
  return b === 0 || !Number.isFinite(b) ? Math.abs(a) : gcd(b, a % b);
}
