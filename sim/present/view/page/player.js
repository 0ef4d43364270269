// Moves through time: playing, stepping, and their buttons and keys.
import { SECOND, byId, clamp, interpolate, onClick } from "./tools.js";
import { change, choose, goTo, view } from "./view.js";

const LONGEST_FRAME_S = 0.25;
const MOST_ZOOM = 16;

const speed = () => Number(/** @type {HTMLSelectElement} */ (byId("speed")).value);

/**
 * A step shares the stop of what follows it at the same instant.
 * @param {Story} story @param {number} index
 */
const isStop = ({ happenings, times }, index) =>
  happenings[index].kind !== "step" ||
  times[index + 1] !== times[index] ||
  isTurningPoint(happenings[index]);

/** @param {Happening} one */
const isTurningPoint = (one) => one.is === "incident" && one.weight > 0;

/**
 * Details of a message follow the steps.
 * @param {Scene} scene @param {1 | -1} direction @param {boolean} isFar
 */
function step({ run, story, index }, direction, isFar) {
  const isPast = direction < 0 && story.times[index] < view.time;
  for (
    let i = isPast ? index : index + direction;
    i >= 0 && i < story.happenings.length;
    i += direction
  ) {
    const cursor = story.happenings[i];
    const follows = view.chosen && view.chosen.is === "message" && cursor.is === "message";
    if (isFar ? isTurningPoint(cursor) : isStop(story, i))
      return goTo(cursor.time, follows ? { cursor, chosen: cursor } : { cursor });
  }
  return goTo(direction > 0 ? run.to : run.from);
}

/** @param {Scene} scene @param {number} seconds */
function advance({ run, story: { keys, pace } }, seconds) {
  const time =
    speed() === 0
      ? view.time + seconds * SECOND
      : interpolate(pace, keys, interpolate(keys, pace, view.time) + seconds * speed());
  change({ time, cursor: undefined, isPlaying: speed() < 0 ? time > run.from : time < run.to });
}

let frameRequest = 0;

/** @param {() => Scene} sceneNow */
function togglePlaying(sceneNow) {
  const { from, to } = sceneNow().run;
  let last = performance.now();
  const frame = () => {
    const now = performance.now();
    if (!view.isPlaying) return;
    advance(sceneNow(), Math.min((now - last) / 1000, LONGEST_FRAME_S));
    last = now;
    frameRequest = requestAnimationFrame(frame);
  };
  cancelAnimationFrame(frameRequest);
  if (view.isPlaying) return goTo(Math.round(view.time));
  frameRequest = requestAnimationFrame(frame);
  const [start, end] = speed() < 0 ? [to, from] : [from, to];
  return change({ isPlaying: true, time: view.time === end ? start : view.time });
}

/**
 * Keeps the middle where it is.
 * @param {number} factor
 */
function zoomBy(factor) {
  const canvas = byId("canvas"),
    zoom = clamp(view.zoom * factor, 1, MOST_ZOOM),
    growth = zoom / view.zoom;
  const left = (canvas.scrollLeft + canvas.clientWidth / 2) * growth - canvas.clientWidth / 2;
  const top = (canvas.scrollTop + canvas.clientHeight / 2) * growth - canvas.clientHeight / 2;
  change({ zoom });
  canvas.scrollTo(left, top);
}

/**
 * A control that has the focus keeps the keys that work it.
 * @param {KeyboardEvent} event
 */
function isForControl({ target, key, ctrlKey, metaKey, altKey }) {
  const isPressable =
    target instanceof HTMLInputElement ||
    (target instanceof HTMLButtonElement && target.matches(":focus-visible"));
  return (
    ctrlKey ||
    metaKey ||
    altKey ||
    target instanceof HTMLSelectElement ||
    (key === " " && isPressable)
  );
}

/** @param {() => Scene} sceneNow */
export function listenToPlayer(sceneNow) {
  /** @type {[string[], string, () => void][]} keys, the button if there is one, and what they do */
  const actions = [
    [[" "], "play", () => togglePlaying(sceneNow)],
    [["ArrowRight"], "forward", () => step(sceneNow(), 1, false)],
    [["ArrowLeft"], "back", () => step(sceneNow(), -1, false)],
    [["PageDown"], "far-forward", () => step(sceneNow(), 1, true)],
    [["PageUp"], "far-back", () => step(sceneNow(), -1, true)],
    [["+", "="], "zoom-in", () => zoomBy(Math.SQRT2)],
    [["-"], "zoom-out", () => zoomBy(Math.SQRT1_2)],
    [["Home"], "", () => goTo(sceneNow().run.from)],
    [["End"], "", () => goTo(sceneNow().run.to)],
    [["Escape"], "", () => choose(undefined)],
  ];
  for (const [, id, action] of actions) if (id) onClick(byId(id), action);
  document.addEventListener("keydown", (event) => {
    const found = actions.find(([keys]) => keys.includes(event.key));
    if (!found || isForControl(event)) return;
    event.preventDefault();
    found[2]();
  });
}
