// Which links a VC or a message takes.
import { countUpTo, covers, obtain, valueAt } from "./tools.js";

/** @param {Link} link @param {Station} node */
export const farEnd = (link, node) => (link.a === node ? link.b : link.a);

/** @param {Link} link @param {number} time */
export const isLaid = (link, time) => (valueAt(link.state, time) || "removed") !== "removed";

/**
 * By node, the hop that leads to it from the root. Hosts pass nothing on.
 * @param {Station} root @param {(link: Link) => boolean} isUsable @returns {Map<Station, Hop>}
 */
function spread(root, isUsable) {
  const tree = new Map();
  const reached = [root];
  for (const from of reached) {
    for (const link of from.links) {
      const to = farEnd(link, from);
      if (to === root || tree.has(to) || !isUsable(link)) continue;
      tree.set(to, { from, to, link });
      if (to.kind !== "host") reached.push(to);
    }
  }
  return tree;
}

/**
 * From the root on; empty if the tree does not reach it.
 * @param {Map<Station, Hop>} tree @param {Station | undefined} node
 */
function pathTo(tree, node) {
  const path = [];
  for (let hop = node && tree.get(node); hop; hop = tree.get(hop.from)) path.unshift(hop);
  return path;
}

/** @param {Link} link */
const isOnLan = (link) => link.b.kind === "lan";

/** @param {Vc} vc @param {number} time */
const linksOf = (vc, time) =>
  new Set(vc.branches.filter((branch) => covers(branch, time)).map((branch) => branch.link));

/**
 * @typedef {object} Shape A VC at one moment.
 * @property {Vc} vc
 * @property {number} version
 * @property {Station[]} leaves that its root knows to be connected
 * @property {Map<Link, Hop>} firm the links that lead to those
 * @property {Map<Link, Hop>} pending those that are being set up or cleared
 */

/** @type {Map<Vc, Shape>} */
const shapes = new Map();

/** @param {Vc} vc @param {number} time @param {number} version @returns {Shape} */
function makeShape(vc, time, version) {
  const links = linksOf(vc, time);
  const tree = spread(vc.root, (link) =>
    vc.branches.length > 0 ? links.has(link) : isLaid(link, time),
  );
  const leaves = vc.leaves.flatMap(({ node, connected, end }) =>
    node && connected <= time && time < end ? [node] : [],
  );
  const firm = new Map(leaves.flatMap((leaf) => pathTo(tree, leaf)).map((hop) => [hop.link, hop]));
  const loose = [...links].filter((link) => !firm.has(link));
  return {
    vc,
    version,
    leaves,
    firm,
    pending: new Map(loose.map((link) => [link, { from: link.a, to: link.b, link }])),
  };
}

/** @param {Vc} vc @param {number} time */
export function shapeAt(vc, time) {
  const version = countUpTo(vc.changes, time);
  const known = shapes.get(vc);
  if (known && known.version === version) return known;
  const shape = makeShape(vc, time, version);
  shapes.set(vc, shape);
  return shape;
}

/**
 * @typedef {Hop & Stretch & { share: number, isLast: boolean, isLost: boolean }} Leg
 * A message on one link. It gets only `share` of the way if it is lost there.
 */

/** @param {Run} run @param {Message} message @returns {Hop[][]} for each landing */
function pathsOf(run, { sender, vc, kind, time, landings }) {
  const links = vc && kind !== "signalling" ? linksOf(vc, time) : new Set();
  const wantsLan = !vc && kind !== "signalling" && sender.links.some(isOnLan);
  const own = spread(sender, (link) => links.has(link));
  /** @type {Map<Station, Hop> | undefined} */
  let shortest;
  return landings.map(([number]) => {
    if (own.has(run.nodes[number])) return pathTo(own, run.nodes[number]);
    shortest =
      shortest || spread(sender, (link) => isOnLan(link) === wantsLan && isLaid(link, time));
    return pathTo(shortest, run.nodes[number]);
  });
}

/** @type {Map<Message, Leg[]>} */
const journeys = new Map();
const MOST_JOURNEYS_KEPT = 5000;

/**
 * Only the sending and the arrivals are known. Between them, each link is given an even share.
 * @param {Run} run @param {Message} message @returns {Leg[]}
 */
function makeLegs(run, message) {
  /** @type {Map<Link, Leg>} */
  const legs = new Map();
  pathsOf(run, message).forEach((path, index) => {
    const [, delay, , lostOn = -1] = message.landings[index];
    const span = (delay < 0 ? message.end - message.time : delay) / path.length;
    const length = path.findIndex((hop) => hop.link === run.links[lostOn]) + 1 || path.length;
    path.slice(0, length).forEach((hop, i) => {
      const isLast = i === length - 1,
        isLost = isLast && delay < 0;
      const end = message.time + (i + 1) * span;
      const known = legs.get(hop.link);
      if (!known || end < known.end)
        legs.set(hop.link, {
          ...hop,
          start: message.time,
          end,
          share: isLost ? 0.6 : 1,
          isLast,
          isLost,
        });
    });
  });
  const arrivals = new Map([...legs.values()].map((leg) => [leg.to, leg.end]));
  return [...legs.values()].map((leg) => ({
    ...leg,
    start: arrivals.get(leg.from) || message.time,
  }));
}

/** @param {Run} run @param {Message} message */
export function legsOf(run, message) {
  if (journeys.size > MOST_JOURNEYS_KEPT) journeys.clear();
  return obtain(journeys, message, () => makeLegs(run, message));
}
