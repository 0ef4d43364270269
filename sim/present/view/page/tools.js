// Elements, searches and numbers. Names only ever become text nodes, and never markup.

export const SECOND = 1e9;

/**
 * @template T
 * @param {T | null | undefined} value
 * @returns {T}
 */
export function must(value) {
  if (value === undefined || value === null) throw new Error("the replay's data is incomplete");
  return value;
}

/** @param {string} id */
export const byId = (id) => must(document.getElementById(id));

/** @param {string} tag with its classes: "p.faint" @param {...Child} children */
export function html(tag, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  if (classes.length > 0) element.className = classes.join(" ");
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...Child} children
 */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {() => void} action
 */
export function onClick(element, action) {
  element.addEventListener("click", action);
  return element;
}

/**
 * Spares the browser a new picture if nothing changes.
 * @param {Element} element @param {string} name @param {string} value
 */
export function setAttribute(element, name, value) {
  if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

/** @param {Element} element @param {string} text */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * @param {Element} parent
 * @param {Iterable<Child>} children of which there may be too many to spread
 */
export function fill(parent, children) {
  const fragment = document.createDocumentFragment();
  for (const child of children) fragment.append(child);
  parent.replaceChildren(fragment);
}

/** @param {Child[]} items @returns {Child[]} */
export const withCommas = (items) => items.flatMap((item, i) => (i > 0 ? [", ", item] : [item]));

/** Gives a function that tells whether its arguments are others than last time. */
export function changeDetector() {
  /** @type {unknown[] | undefined} */
  let last;
  return (/** @type {unknown[]} */ ...now) => {
    const before = last;
    last = now;
    return !before || before.length !== now.length || now.some((item, i) => item !== before[i]);
  };
}

/**
 * @template K, V
 * @param {Map<K, V>} map
 * @param {K} key
 * @param {() => V} make
 * @returns {V}
 */
export function obtain(map, key, make) {
  if (!map.has(key)) map.set(key, make());
  return /** @type {V} */ (map.get(key));
}

/**
 * How many are at most `limit`.
 * @param {ArrayLike<number>} sorted @param {number} limit
 */
export function countUpTo(sorted, limit) {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * @template T
 * @param {Series<T>} series
 * @param {number} time
 * @returns {T | undefined}
 */
export const valueAt = (series, time) => series.values[countUpTo(series.times, time) - 1];

/** @param {Stretch} stretch @param {number} time */
export const covers = (stretch, time) => stretch.start <= time && time < stretch.end;

/** @param {number} value @param {number} least @param {number} most */
export const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

/**
 * The broken line through (xs, ys), at `x`.
 * @param {ArrayLike<number>} xs @param {ArrayLike<number>} ys @param {number} x
 */
export function interpolate(xs, ys, x) {
  const next = countUpTo(xs, x);
  if (next === 0 || next === xs.length) return ys[Math.max(next - 1, 0)];
  return (
    ys[next - 1] + ((ys[next] - ys[next - 1]) * (x - xs[next - 1])) / (xs[next] - xs[next - 1])
  );
}

/** @param {Point} from @param {Point} to @param {number} share @returns {Point} */
export const between = (from, to, share) => ({
  x: from.x + (to.x - from.x) * share,
  y: from.y + (to.y - from.y) * share,
});

/** @param {Point} point */
export const xy = (point) => `${point.x.toFixed(1)} ${point.y.toFixed(1)}`;

/** @param {number} time */
export const formatTime = (time) => `${(time / SECOND).toFixed(6)} s`;

/** @param {number} span */
export function formatSpan(span) {
  const [size, unit] = span >= SECOND ? [SECOND, "s"] : span >= 1e6 ? [1e6, "ms"] : [1e3, "µs"];
  return `${Number((span / size).toPrecision(span >= 1000 * SECOND ? 7 : 3))} ${unit}`;
}

/** @param {number} count @param {string} one @param {string} [several] */
export const plural = (count, one, several = `${one}s`) =>
  `${count} ${count === 1 ? one : several}`;

/** @param {string} name */
export const inWords = (name) => name.replace(/_/g, " ");
