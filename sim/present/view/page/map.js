// Draws the network: nodes, links, their load and their faults.
import {
  between,
  byId,
  changeDetector,
  covers,
  fill,
  must,
  onClick,
  setAttribute,
  setText,
  svg,
  valueAt,
  xy,
} from "./tools.js";
import { choose, view } from "./view.js";
import { findPlace } from "./data.js";
import { farEnd, isLaid } from "./routes.js";
import { hubAt, labelOf } from "./layout.js";
import { askWhy, missingAt } from "./why.js";

/** @type {Map<Station, { group: Element, note: Element, sign: Element }>} */
const nodeParts = new Map();
/** @type {Map<Link, { wire: Element, load: Element, harm: Element, reach: Element }>} */
const linkParts = new Map();
const layoutChanged = changeDetector();
const blameChanged = changeDetector();
/** @type {ReturnType<typeof findPlace> | undefined} */
let blamed;

/** @param {Scene} scene @param {Station} node */
export const boxOf = (scene, node) => must(scene.boxes.get(node));

/**
 * Empty if its ends are folded into one.
 * @param {Scene} scene @param {Station} from @param {Station} to
 */
export function lineBetween(scene, from, to) {
  const [a, b] = [from, to].map((node) => xy(boxOf(scene, node)));
  return a === b ? "" : `M${a}L${b}`;
}

/** @param {Scene} scene @param {Station} node */
function makeNode(scene, node) {
  const { dx, dy } = boxOf(scene, node),
    { unit } = scene.layout;
  const corner = node.kind === "host" && !node.isServer ? dy : unit / 4;
  const rect = (/** @type {string} */ name, /** @type {number} */ more) =>
    svg("rect", {
      class: name,
      x: -dx - more,
      y: -dy - more,
      width: 2 * (dx + more),
      height: 2 * (dy + more),
      rx: corner + more,
    });
  const note = svg("text", { class: "note" }),
    sign = svg("text", {});
  const badge = svg(
    "g",
    { class: "badge", transform: `translate(${dx - 0.2 * unit} ${-dy + 0.1 * unit})` },
    svg("circle", { r: 0.52 * unit }),
    sign,
  );
  const group = svg(
    "g",
    { tabindex: 0, role: "button", "data-node": node.name },
    svg("title", {}, node.name),
    rect("ring", unit / 4),
    rect("box", 0),
    svg("text", { class: "name" }, labelOf(node)),
    note,
    badge,
  );
  group.addEventListener("click", (event) => {
    const loss = badge.contains(/** @type {Node} */ (event.target)) && missingAt(node, view.time);
    if (loss) askWhy(loss, view.time);
    else choose(node);
  });
  group.addEventListener("keydown", (event) => event.key === "Enter" && choose(node));
  nodeParts.set(node, { group, note, sign });
  return group;
}

/** @param {Link} link */
function makeLink(link) {
  const title = svg("title", {}, `${link.a.name} - ${link.b.name}`);
  const parts = {
    wire: svg("path", {}),
    load: svg("path", { class: "load" }),
    harm: svg("text", { class: "harm" }),
    reach: onClick(svg("path", { class: "reach" }, title), () => choose(link)),
  };
  linkParts.set(link, parts);
  return parts;
}

/** @param {Scene} scene */
function buildMap(scene) {
  const isDrawn = (/** @type {Station} */ node) => boxOf(scene, node).dx > 0;
  nodeParts.clear();
  linkParts.clear();
  const links = scene.run.links.filter(({ a, b }) => isDrawn(a) && isDrawn(b)).map(makeLink);
  byId("canvas").style.setProperty("--unit", `${scene.layout.unit}px`);
  for (const layer of [byId("map"), byId("motion")]) {
    layer.setAttribute("width", String(scene.layout.width));
    layer.setAttribute("height", String(scene.layout.height));
  }
  byId("folded").hidden = !scene.layout.isFolded;
  fill(
    byId("load"),
    links.map((parts) => parts.load),
  );
  fill(
    byId("links"),
    links.flatMap((parts) => [parts.wire, parts.reach]),
  );
  fill(
    byId("marks"),
    links.map((parts) => parts.harm),
  );
  fill(
    byId("nodes"),
    scene.run.nodes.filter(isDrawn).map((node) => makeNode(scene, node)),
  );
}

/**
 * "crashed", "hangs", or "".
 * @param {Station} node @param {number} time
 */
export function troubleOf(node, time) {
  const kinds = node.faults.filter((fault) => covers(fault, time)).map((fault) => fault.kind);
  return kinds.includes("crash") ? "crashed" : kinds.includes("hang") ? "hangs" : "";
}

/**
 * What its agents call their `role`.
 * @param {Run} run @param {Station} node
 */
function rolesOf(run, node) {
  return [...node.agents.values()].flatMap((states) => {
    const place = valueAt(states, view.time);
    const state = place === undefined ? undefined : run.reels.states.value(place);
    return state instanceof Map && state.has("role") ? [String(state.get("role"))] : [];
  });
}

/** @param {Run} run @param {Station} node */
export const noteOf = (run, node) => troubleOf(node, view.time) || rolesOf(run, node).join(", ");

/**
 * The side of a host that is away from its link: -1 is above, and 1 below.
 * @param {Scene} scene @param {Station} node
 */
export function outwards(scene, node) {
  const isSeated = node.kind === "host" && node.links.length > 0;
  return isSeated && boxOf(scene, node).y < boxOf(scene, hubAt(node, view.time)).y ? -1 : 1;
}

/** @param {Station} node */
const isMember = (node) =>
  node.memberships.some(
    (stay) => covers(stay, view.time) && (!view.filter.group || stay.group === view.filter.group),
  );

/**
 * A hub stands for the hosts that are folded into it.
 * @param {Scene} scene @param {Station} node
 */
function drawNode(scene, node) {
  const { group, note, sign } = must(nodeParts.get(node));
  const folded =
    scene.layout.isFolded && node.kind !== "host"
      ? node.links
          .filter((link) => isLaid(link, view.time))
          .map((link) => farEnd(link, node))
          .filter((host) => !nodeParts.has(host))
      : [];
  const trouble = troubleOf(node, view.time),
    hosts = [node, ...folded];
  const status = trouble
    ? "down"
    : hosts.some((host) => missingAt(host, view.time))
      ? "missing"
      : hosts.some(isMember)
        ? "member"
        : "";
  const classes = [
    "node",
    node.kind,
    status,
    node.isServer && "server",
    node === view.chosen && "chosen",
    blamed && blamed.node === node && "blamed",
    node.links.length > 1 && "glides",
  ];
  const { x, y, dy } = boxOf(scene, node);
  setAttribute(group, "class", classes.filter(Boolean).join(" "));
  setAttribute(group, "style", `transform: translate(${x.toFixed(1)}px, ${y.toFixed(1)}px)`);
  setAttribute(note, "y", (outwards(scene, node) * (dy + 0.8 * scene.layout.unit)).toFixed(1));
  setText(sign, status === "missing" ? "?" : "✓");
  setText(note, noteOf(scene.run, node) || (folded.length > 0 ? `+${folded.length} hosts` : ""));
}

/**
 * Load shows from a millionth of the rate, by its logarithm.
 * @param {Scene} scene @param {Link} link
 */
function drawLink(scene, link) {
  const { wire, load, harm, reach } = must(linkParts.get(link));
  const line = isLaid(link, view.time) ? lineBetween(scene, link.a, link.b) : "";
  const share = valueAt(link.load, view.time) || 0;
  const faults = line
    ? link.faults.filter((fault) => covers(fault, view.time)).map((fault) => fault.kind)
    : [];
  const isCut = valueAt(link.state, view.time) === "cut" || faults.includes("cut");
  const isDown = isCut || [link.a, link.b].some((end) => troubleOf(end, view.time) === "crashed");
  const words =
    faults.length > 0
      ? `✕ ${faults.join(", ")}`
      : line && share >= 0.1
        ? `${Math.round(100 * share)} %`
        : "";
  for (const path of [wire, reach]) setAttribute(path, "d", line);
  setAttribute(wire, "class", isDown ? "link down" : "link");
  setAttribute(load, "d", share > 0 ? line : "");
  setAttribute(
    load,
    "stroke-width",
    share > 0 ? ((scene.layout.unit * Math.round(2 * Math.log10(share) + 13)) / 6).toFixed(1) : "0",
  );
  setText(harm, words);
  if (!words) return;
  setAttribute(harm, "class", faults.length > 0 ? "harm" : "count");
  setAttribute(
    harm,
    "transform",
    `translate(${xy(between(boxOf(scene, link.a), boxOf(scene, link.b), faults.length > 0 ? 0.5 : 0.35))})`,
  );
}

/** The links at which the loss that is being explained took place. */
export const blamedLinks = () => (blamed ? blamed.links : []);

/** @param {Scene} scene */
export function drawMap(scene) {
  if (layoutChanged(scene.layout)) buildMap(scene);
  if (blameChanged(view.loss)) blamed = view.loss && findPlace(scene.run, view.loss.place);
  for (const node of nodeParts.keys()) drawNode(scene, node);
  for (const link of linkParts.keys()) drawLink(scene, link);
}
