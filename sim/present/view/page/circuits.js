// Draws the VCs, side by side on each link.
import {
  SECOND,
  between,
  byId,
  changeDetector,
  countUpTo,
  covers,
  fill,
  obtain,
  onClick,
  svg,
  xy,
} from "./tools.js";
import { choose, view } from "./view.js";
import { isLaid, shapeAt } from "./routes.js";
import { passesVc } from "./story.js";
import { blamedLinks, boxOf, lineBetween } from "./map.js";

/** @typedef {import("./routes.js").Shape} Shape */
/** @typedef {{ data: Vc[], control: Vc[] }} Lanes */

// On a link with more, they become one bundle. Control VCs always share a lane.
const MOST_DATA_LANES = 6;
const MOST_ANIMATED = 40;
const COLOURS = 6;

const filterChanged = changeDetector();
const circuitsChanged = changeDetector();
const focusChanged = changeDetector();
/** @type {Vc[]} */
let passingVcs = [];
/** @type {Map<Vc, number>} */
const colours = new Map();

/**
 * Data VCs take the colours in turn.
 * @param {Run} run @param {Vc} vc
 */
export function colourOf(run, vc) {
  if (colours.size === 0)
    for (const one of run.vcs.values()) if (one.isData) colours.set(one, colours.size % COLOURS);
  return `--colour: var(--vc${colours.get(vc) || 0})`;
}

/**
 * Also those that their root has released, while they still hold a link.
 * @param {Run} run
 */
export function presentShapes(run) {
  if (filterChanged(view.filter))
    passingVcs = [...run.vcs.values()].filter((vc) => passesVc(view.filter, vc));
  return passingVcs
    .filter((vc) => vc.start <= view.time && view.time < vc.changes[vc.changes.length - 1])
    .map((vc) => shapeAt(vc, view.time))
    .filter((shape) => covers(shape.vc, view.time) || shape.pending.size > 0);
}

/**
 * In the last second.
 * @param {Vc} vc
 */
const carriesPackets = (vc) =>
  covers(vc, view.time) &&
  countUpTo(vc.packets, view.time) > countUpTo(vc.packets, view.time - SECOND);

/**
 * Where the line from `from` enters the box.
 * @param {Point} from @param {Box} box @param {Point} to its middle, or beside that
 */
export function edgeOf(from, box, to = box) {
  const share = Math.min(
    (box.dx + 3) / Math.abs(to.x - from.x),
    (box.dy + 3) / Math.abs(to.y - from.y),
    0.5,
  );
  return between(to, from, share);
}

/** @param {Point} from @param {Point} tip @param {number} size */
export function arrowhead(from, tip, size) {
  const angle = Math.atan2(from.y - tip.y, from.x - tip.x);
  const barb = (/** @type {number} */ turn) =>
    xy({ x: tip.x + size * Math.cos(angle + turn), y: tip.y + size * Math.sin(angle + turn) });
  return `M${barb(0.45)}L${xy(tip)}L${barb(-0.45)}`;
}

/** @param {Lanes} lanes */
const laneCounts = ({ data, control }) => ({
  data: data.length > MOST_DATA_LANES ? 2 : data.length,
  control: Math.min(control.length, 1),
});

/**
 * The ends of a lane, in the hop's direction.
 * @param {Scene} scene @param {Hop} hop @param {Lanes} lanes @param {number} lane
 */
function laneEnds(scene, { from, to, link }, lanes, lane) {
  const counts = laneCounts(lanes),
    total = counts.data + counts.control;
  const a = boxOf(scene, link.a),
    b = boxOf(scene, link.b);
  const shift =
    ((lane - (total - 1) / 2) * scene.layout.unit * Math.min(0.5, 1.9 / total)) /
    Math.hypot(b.x - a.x, b.y - a.y);
  return [from, to].map((node) => ({
    x: boxOf(scene, node).x + (a.y - b.y) * shift,
    y: boxOf(scene, node).y + (b.x - a.x) * shift,
  }));
}

/**
 * Nothing where the VC is part of a bundle.
 * @param {Scene} scene
 * @param {Map<Link, Lanes>} lanesByLink
 * @param {Shape} shape
 * @param {Map<Link, Hop>} hops
 */
function outline(scene, lanesByLink, { vc, firm }, hops) {
  let lines = "",
    heads = "";
  for (const hop of hops.values()) {
    const lanes = lanesByLink.get(hop.link);
    if (
      !lanes ||
      (vc.isData ? lanes.data.length > MOST_DATA_LANES : lanes.control.length > 1 && hops === firm)
    )
      continue;
    const lane = vc.isData ? laneCounts(lanes).control + lanes.data.indexOf(vc) : 0;
    const [start, end] = laneEnds(scene, hop, lanes, lane);
    lines += `M${xy(start)}L${xy(end)}`;
    if (vc.isData && hop.to.kind === "host")
      heads += arrowhead(start, edgeOf(start, boxOf(scene, hop.to), end), 0.55 * scene.layout.unit);
  }
  return { lines, heads };
}

/** @param {Vc} vc */
export const describeVc = (vc) =>
  `${vc.isData ? "data" : "control"}${[...vc.groups].map((group) => `, ${group}`).join("")}`;

/** @param {Scene} scene @param {Map<Link, Lanes>} lanesByLink @param {Shape} shape */
function drawVc(scene, lanesByLink, shape) {
  const { vc, firm, pending, leaves } = shape;
  const role = vc.isData ? "vc data" : "vc control";
  const solid = outline(scene, lanesByLink, shape, firm),
    dashed = outline(scene, lanesByLink, shape, pending);
  const group = svg(
    "g",
    { style: colourOf(scene.run, vc) },
    svg("title", {}, `VC ${vc.number} from ${vc.root.name}: ${describeVc(vc)}`),
  );
  if (covers(vc, view.time))
    Object.assign(group.dataset, {
      vc: vc.number,
      leaves: leaves.map((leaf) => leaf.name).join("\n"),
    });
  if (solid.lines) group.append(svg("path", { class: role, d: solid.lines + solid.heads }));
  if (dashed.lines) group.append(svg("path", { class: `${role} pending`, d: dashed.lines }));
  if (solid.lines && carriesPackets(vc))
    group.append(svg("path", { class: "beads", d: solid.lines }));
  return onClick(group, () => choose(vc));
}

/** @param {Scene} scene @param {Link} link @param {Lanes} lanes */
function drawBundles(scene, link, lanes) {
  const hop = { from: link.a, to: link.b, link },
    { unit } = scene.layout,
    parts = [];
  const line = (/** @type {number} */ lane) =>
    `M${laneEnds(scene, hop, lanes, lane).map(xy).join("L")}`;
  const a = boxOf(scene, link.a),
    b = boxOf(scene, link.b);
  if (lanes.control.length > 1)
    parts.push(svg("path", { class: "vc control bundle", style: "stroke-width: 2.4", d: line(0) }));
  if (lanes.data.length > MOST_DATA_LANES)
    parts.push(
      svg("path", {
        class: "vc bundle",
        "stroke-width": (unit * Math.log2(lanes.data.length)) / 8,
        d: line(laneCounts(lanes).control + 0.5),
      }),
    );
  if (lanes.data.length > MOST_DATA_LANES && Math.hypot(a.x - b.x, a.y - b.y) > 9 * unit)
    parts.push(
      svg(
        "text",
        { class: "count", transform: `translate(${xy(between(a, b, 0.55))})` },
        `${lanes.data.length} VCs`,
      ),
    );
  return parts;
}

/** @param {Scene} scene @param {Shape[]} present */
function assignLanes(scene, present) {
  /** @type {Map<Link, Lanes>} */
  const lanesByLink = new Map();
  for (const { vc, firm, pending } of present)
    for (const link of [...firm.keys(), ...pending.keys()])
      obtain(lanesByLink, link, () => ({ data: [], control: [] }))[
        vc.isData ? "data" : "control"
      ].push(vc);
  for (const link of lanesByLink.keys())
    if (!isLaid(link, view.time) || !lineBetween(scene, link.a, link.b)) lanesByLink.delete(link);
  return lanesByLink;
}

/**
 * Lights up the chosen VC or link, and where a loss took place.
 * @param {Scene} scene
 */
function drawFocus(scene) {
  const { chosen } = view;
  const shape = chosen && chosen.is === "vc" ? shapeAt(chosen, view.time) : undefined;
  if (!focusChanged(scene.boxes, chosen, shape, view.loss)) return;
  const links = shape
    ? [...shape.firm.keys(), ...shape.pending.keys()]
    : chosen && chosen.is === "link"
      ? [chosen]
      : blamedLinks();
  fill(byId("focus"), [
    svg("path", { class: "glow", d: links.map(({ a, b }) => lineBetween(scene, a, b)).join("") }),
  ]);
}

/** @param {Scene} scene */
export function drawCircuits(scene) {
  const present = presentShapes(scene.run);
  const picture = present
    .map(({ vc, version }) => `${vc.number}.${version}${carriesPackets(vc) ? "*" : ""}`)
    .join();
  drawFocus(scene);
  if (!circuitsChanged(scene.boxes, picture)) return;
  const lanesByLink = assignLanes(scene, present);
  byId("circuits").classList.toggle(
    "few",
    present.filter(({ vc }) => vc.isData).length <= MOST_ANIMATED,
  );
  fill(byId("circuits"), [
    ...present.map((shape) => drawVc(scene, lanesByLink, shape)),
    ...[...lanesByLink].flatMap(([link, lanes]) => drawBundles(scene, link, lanes)),
  ]);
}
