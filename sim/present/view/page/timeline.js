// The time axis. It goes half by time and half by what happens, so that bursts can be hit.
import {
  SECOND,
  byId,
  changeDetector,
  clamp,
  fill,
  formatTime,
  interpolate,
  setAttribute,
  svg,
} from "./tools.js";
import { goTo, view } from "./view.js";

const PINS = { fault: "✕", failure: "!", repair: "✓", move: "⇄", step: "★", membership: "" };
const INSET = 14;
const BAR_WIDTH = 4;
const TICKS_EVERY = 85;

const axisChanged = changeDetector();
/** @type {{ times: ArrayLike<number>, xs: ArrayLike<number> }} */
let axis = { times: [0], xs: [0] };
const thumb = svg("path", { class: "thumb" });

/** @param {number} time */
const xOf = (time) => interpolate(axis.times, axis.xs, time);
/** @param {number} x */
const timeOf = (x) => interpolate(axis.xs, axis.times, x);

/**
 * The number with the fewest digits between the two.
 * @param {number} least @param {number} most
 */
function roundest(least, most) {
  for (let power = 1e15; power >= 1; power /= 10)
    for (const step of [5 * power, power])
      if (Math.ceil(least / step) * step <= most) return Math.ceil(least / step) * step;
  return least;
}

/** @param {number} width @param {number} base @param {number} height */
function drawTicks(width, base, height) {
  const ticks = [svg("path", { class: "axis", d: `M${INSET} ${base}H${width - INSET}` })];
  for (let x = INSET; x < width - 2 * INSET;) {
    const time = roundest(timeOf(x), timeOf(Math.min(x + TICKS_EVERY * 0.7, width - 2 * INSET))),
      at = Math.max(xOf(time), x);
    ticks.push(
      svg("path", { class: "axis", d: `M${at} ${base}v7` }),
      svg("text", { x: at, y: height - 3 }, `${Number((time / SECOND).toFixed(6))} s`),
    );
    x = at + TICKS_EVERY * 0.8;
  }
  return ticks;
}

/**
 * Bars for the messages, and a band below them while a member misses packets.
 * @param {Scene} scene @param {number} width @param {number} base
 */
function drawActivity({ run, story }, width, base) {
  const counts = new Uint32Array(Math.ceil(width / BAR_WIDTH) + 1),
    lost = new Uint8Array(counts.length);
  const barOf = (/** @type {number} */ time) => Math.floor(xOf(time) / BAR_WIDTH);
  for (const one of story.happenings) if (one.is === "message") counts[barOf(one.time)]++;
  for (const node of run.nodes)
    for (const gap of node.gaps)
      if (!view.filter.group || gap.group === view.filter.group)
        lost.fill(1, barOf(gap.start), barOf(gap.end) + 1);
  const scale = (0.55 * base) / Math.log1p(Math.max(...counts, 1));
  const bars = Array.from(counts, (count, i) =>
    count
      ? `M${i * BAR_WIDTH} ${base}v${-scale * Math.log1p(count)}h${BAR_WIDTH - 1}V${base}z`
      : "",
  );
  const band = Array.from(lost, (isLost, i) =>
    isLost ? `M${i * BAR_WIDTH} ${base + 1}v4h${BAR_WIDTH}v-4z` : "",
  );
  return [
    svg("path", { class: "activity", d: bars.join("") }),
    svg("path", { class: "lost", d: band.join("") }, svg("title", {}, "Packets are missed")),
  ];
}

/**
 * Of those of one kind that would cover each other, the first.
 * @param {Story} story @param {number} y
 */
function drawPins(story, y) {
  const lastX = new Map();
  return story.happenings.flatMap((one) => {
    if (one.is !== "incident" || one.weight < 2 || xOf(one.time) < lastX.get(one.kind) + 10)
      return [];
    const name = one.kind === "step" && one.node ? `${one.node.name}: ${one.text}` : one.text;
    const pin = svg(
      "text",
      { class: `pin ${one.kind}`, x: xOf(one.time), y },
      svg("title", {}, `${formatTime(one.time)}: ${name}`),
      PINS[one.kind],
    );
    lastX.set(one.kind, xOf(one.time));
    pin.addEventListener("pointerdown", (event) => {
      event.stopPropagation();
      goTo(one.time, { cursor: one });
    });
    return [pin];
  });
}

/** @param {Scene} scene */
function buildTimeline(scene) {
  const {
      run,
      story: { keys, pace },
    } = scene,
    timeline = byId("timeline");
  const { width, height } = timeline.getBoundingClientRect(),
    base = 0.66 * height;
  const share = (/** @type {number} */ i) =>
    ((keys[i] - run.from) / (run.to - run.from) + pace[i] / pace[pace.length - 1]) / 2 || 0;
  axis = { times: keys, xs: keys.map((_, i) => INSET + (width - 2 * INSET) * share(i)) };
  thumb.setAttribute("d", `M0 ${0.28 * height}V${base}m-5 0a5 5 0 1 0 10 0a5 5 0 1 0 -10 0`);
  timeline.setAttribute("aria-valuemin", String(run.from / SECOND));
  timeline.setAttribute("aria-valuemax", String(run.to / SECOND));
  fill(timeline, [
    ...drawActivity(scene, width, base),
    ...drawTicks(width, base, height),
    thumb,
    ...drawPins(scene.story, 0.22 * height),
  ]);
}

/** @param {Scene} scene */
export function drawTimeline(scene) {
  if (axisChanged(scene.story, scene.layout)) buildTimeline(scene);
  setAttribute(thumb, "transform", `translate(${xOf(view.time).toFixed(1)})`);
  setAttribute(byId("timeline"), "aria-valuenow", String(view.time / SECOND));
}

export function listenToTimeline() {
  const timeline = byId("timeline");
  const follow = (/** @type {PointerEvent} */ event) =>
    goTo(
      Math.round(timeOf(clamp(event.clientX - timeline.getBoundingClientRect().left, 0, Infinity))),
    );
  timeline.addEventListener("pointerdown", (event) => {
    timeline.setPointerCapture(event.pointerId);
    follow(event);
  });
  timeline.addEventListener(
    "pointermove",
    (event) => timeline.hasPointerCapture(event.pointerId) && follow(event),
  );
}
