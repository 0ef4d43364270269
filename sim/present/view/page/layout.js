// Where nodes stand. Switches and LANs are hubs, which keep near their spots, with hosts around.
import { between, clamp, must, obtain } from "./tools.js";
import { farEnd } from "./routes.js";

// Sizes of a name, in pixels. Below the least, hosts are folded into their hubs.
const LEAST_UNIT = 7;
const LARGEST_UNIT = 26;
const MOST_HOSTS_DRAWN = 2500;
const MOST_RELAXED = 500; // pushing apart takes the square of this
const LONGEST_NAME = 14;
const TURN = 2 * Math.PI;

/** @param {Station} node */
export function labelOf(node) {
  const letters = [...node.name];
  return letters.length > LONGEST_NAME
    ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…`
    : node.name;
}

/**
 * Half of its box.
 * @param {Station} node @param {number} unit
 */
function halfSize(node, unit) {
  const letter = node.kind === "switch" ? 0.27 : node.isServer ? 0.36 : 0.32;
  const dy = unit * (node.kind === "switch" ? 0.95 : 0.85);
  return { dx: Math.max(dy * 1.15, unit * (0.5 + letter * [...labelOf(node)].length)), dy };
}

/**
 * A router sits at its switch, and not at its LANs.
 * @param {Station} host
 */
function seatLinks(host) {
  const toSwitches = host.links.filter((link) => farEnd(link, host).kind === "switch");
  return toSwitches.length > 0 ? toSwitches : host.links.slice(0, 1);
}

/**
 * By hub, the hosts that are ever at it. One without a link is a hub.
 * @param {Run} run @param {boolean} isFolded
 */
function gatherGuests(run, isFolded) {
  /** @type {Map<Station, Station[]>} */
  const guests = new Map();
  for (const node of run.nodes)
    if (node.kind !== "host" || node.links.length === 0) guests.set(node, []);
  for (const host of run.nodes.filter((node) => !guests.has(node) && (node.isServer || !isFolded)))
    for (const hub of new Set(seatLinks(host).map((link) => farEnd(link, host))))
      must(guests.get(hub)).push(host);
  return guests;
}

/**
 * The least radius at which they fit around it, in units.
 * @param {Station} hub @param {Station[]} guests
 */
function ringOf(hub, guests) {
  const girth = guests.reduce((sum, host) => sum + halfSize(host, 1).dx + 1.5, 0);
  return guests.length > 0 ? Math.max(halfSize(hub, 1).dx + 3.6, girth / (0.9 * TURN)) : 0;
}

/** @param {Station} hub @param {Station[]} guests */
const discOf = (hub, guests) =>
  guests.length > 0
    ? ringOf(hub, guests) * (guests.length < 4 ? 0.75 : 1) + 1.4
    : halfSize(hub, 1).dx + 1.2;

/** @param {Map<Station, Station[]>} guests @param {number} width @param {number} height */
function chooseUnit(guests, width, height) {
  const discs = [...guests].map(([hub, hosts]) => discOf(hub, hosts));
  const area = discs.reduce((sum, disc) => sum + 4 * disc * disc, 0);
  const widest = discs.reduce((most, disc) => Math.max(most, disc), 1);
  return Math.min(
    Math.sqrt((0.68 * width * height) / area),
    Math.min(width, height) / (2.3 * widest),
    LARGEST_UNIT,
    11 + width / 110,
  );
}

/**
 * The hubs that one link or one router leads to.
 * @param {Station} hub
 */
function neighboursOf(hub) {
  const near = hub.links
    .filter((link) => link.state.times[0] === 0 || hub.links[0].state.times[0] > 0)
    .map((link) => farEnd(link, hub));
  const isRouter = (/** @type {Station} */ node) =>
    node.links.some((link) => link.b.kind === "lan");
  return near
    .flatMap((node) =>
      node.kind !== "host"
        ? [node]
        : isRouter(node)
          ? node.links.map((link) => farEnd(link, node))
          : [],
    )
    .filter((node) => node !== hub);
}

/**
 * Those without a spot go outwards from a neighbour, or else into a grid.
 * @param {Station[]} hubs
 */
function roughSpots(hubs) {
  /** @type {Map<Station, Point>} */
  const spots = new Map();
  for (const hub of hubs) if (hub.spot) spots.set(hub, { ...hub.spot });
  const middle = [...spots.values()].reduce((mean, spot, i) => between(mean, spot, 1 / (i + 1)), {
    x: 0,
    y: 0,
  });
  const columns = Math.ceil(Math.sqrt(1.5 * hubs.length));
  hubs
    .filter((hub) => !hub.spot)
    .forEach((hub, i, all) => {
      const anchor =
        hub.kind === "lan"
          ? neighboursOf(hub)
              .map((near) => spots.get(near))
              .find(Boolean)
          : undefined;
      if (!anchor)
        return void spots.set(hub, {
          x: (i % columns) * 300,
          y: middle.y + 600 + Math.floor(i / columns) * 300,
        });
      const isCentral = Math.hypot(anchor.x - middle.x, anchor.y - middle.y) < 50;
      const angle = isCentral
        ? (TURN * i) / all.length
        : Math.atan2(anchor.y - middle.y, anchor.x - middle.x) + ((i % 3) - 1) * 0.5;
      spots.set(hub, { x: anchor.x + 500 * Math.cos(angle), y: anchor.y + 500 * Math.sin(angle) });
    });
  return spots;
}

/**
 * Spreads them over the area, stretching one way at most so much more than the other.
 * @param {Point[]} points @param {Layout} layout @param {Point} margin @param {number} mostStretch
 */
function fit(points, { width, height }, margin, mostStretch) {
  const axes = /** @type {const} */ (["x", "y"]).map((axis) => {
    const least = points.reduce((low, point) => Math.min(low, point[axis]), Infinity);
    const most = points.reduce((high, point) => Math.max(high, point[axis]), -Infinity);
    const size = axis === "x" ? width : height;
    return {
      axis,
      size,
      middle: (least + most) / 2,
      scale: Math.max(size - 2 * margin[axis], 1) / Math.max(most - least, 1),
    };
  });
  const limit = mostStretch * Math.min(axes[0].scale, axes[1].scale);
  for (const { axis, size, middle, scale } of axes)
    for (const point of points)
      point[axis] = size / 2 + (point[axis] - middle) * Math.min(scale, limit);
}

/**
 * @param {{ at: Point, dx: number, dy: number }[]} bodies ellipses
 * @param {Layout} layout
 * @param {number} rounds
 */
function pushApart(bodies, { width, height }, rounds) {
  for (let round = 0; round < rounds && bodies.length <= MOST_RELAXED; round++) {
    bodies.forEach((a, i) => {
      for (let j = 0; j < i; j++) {
        const b = bodies[j],
          x = a.at.x - b.at.x || Math.cos(i),
          y = a.at.y - b.at.y || Math.sin(i);
        const closeness = Math.sqrt((x / (a.dx + b.dx)) ** 2 + (y / (a.dy + b.dy)) ** 2);
        const push = closeness < 1 ? (0.3 * (1 - closeness)) / closeness : 0;
        a.at.x += x * push;
        a.at.y += y * push;
        b.at.x -= x * push;
        b.at.y -= y * push;
      }
    });
    for (const { at, dx, dy } of bodies)
      Object.assign(at, { x: clamp(at.x, dx, width - dx), y: clamp(at.y, dy, height - dy) });
  }
}

/**
 * Spreads so many over the gaps between the directions that are taken.
 * @param {number[]} taken @param {number} count
 */
function freeAngles(taken, count) {
  if (taken.length === 0)
    return Array.from(
      { length: count },
      (_, i) => Math.PI + (TURN * (i + (count > 2 ? 0.5 : 0))) / count,
    );
  const gaps = taken
    .sort((a, b) => a - b)
    .map((start, i) => ({
      start,
      size: (i + 1 < taken.length ? taken[i + 1] : taken[0] + TURN) - start,
      count: 0,
    }));
  for (let i = 0; i < count; i++)
    gaps.reduce((best, gap) =>
      gap.size / (gap.count + 1) > best.size / (best.count + 1) ? gap : best,
    ).count++;
  return gaps.flatMap((gap) => {
    const step = Math.min(gap.size / (gap.count + 1), 1.05);
    return Array.from(
      { length: gap.count },
      (_, i) => gap.start + gap.size / 2 + step * (i - (gap.count - 1) / 2),
    );
  });
}

/**
 * A router faces its LAN.
 * @param {Layout} layout @param {Station} hub @param {Station[]} guests
 */
function seatGuests({ hubs, seats, unit }, hub, guests) {
  const centre = must(hubs.get(hub));
  const towards = (/** @type {Station} */ other) =>
    Math.atan2(must(hubs.get(other)).y - centre.y, must(hubs.get(other)).x - centre.x);
  const lanOf = (/** @type {Station} */ host) =>
    host.links.map((link) => link.b).find((end) => end.kind === "lan" && end !== hub);
  const others =
    hubs.size <= MOST_RELAXED ? [...hubs.values()].filter((point) => point !== centre) : [centre];
  const room = Math.min(
    ...others.map((point) => Math.hypot(point.x - centre.x, point.y - centre.y)),
  );
  const radius = Math.max(ringOf(hub, guests) * unit, Math.min(0.45 * room, 10 * unit));
  const angles = freeAngles(
    neighboursOf(hub).map(towards),
    guests.filter((host) => !lanOf(host)).length,
  );
  for (const host of guests) {
    const lan = lanOf(host),
      angle = lan ? towards(lan) : must(angles.shift());
    obtain(seats, host, () => new Map()).set(hub, {
      x: centre.x + (radius + halfSize(host, unit).dx - unit) * Math.cos(angle),
      y: centre.y + radius * Math.sin(angle),
    });
  }
}

/** @param {Run} run @param {number} width @param {number} height @returns {Layout} */
export function layOut(run, width, height) {
  const hosts = run.nodes.filter(
    (node) => node.kind === "host" && !node.isServer && node.links.length > 0,
  ).length;
  const isFolded =
    hosts > MOST_HOSTS_DRAWN ||
    (hosts > 20 && chooseUnit(gatherGuests(run, false), width, height) < LEAST_UNIT);
  const guests = gatherGuests(run, isFolded);
  const unit = Math.max(chooseUnit(guests, width, height), isFolded ? 4 : LEAST_UNIT);
  /** @type {Layout} */
  const layout = {
    unit,
    width,
    height,
    isFolded,
    hubs: roughSpots([...guests.keys()]),
    seats: new Map(),
  };
  const discs = [...layout.hubs].map(([hub, at]) => {
    const radius = unit * discOf(hub, must(guests.get(hub)));
    return { at, dx: radius, dy: 0.9 * radius };
  });
  fit([...layout.hubs.values()], layout, { x: 8 * unit, y: 6 * unit }, 2);
  pushApart(discs, layout, 80);
  for (const [hub, own] of guests) if (own.length > 0) seatGuests(layout, hub, own);

  const placed = [
    ...layout.hubs,
    ...[...layout.seats].flatMap(([host, own]) =>
      [...own.values()].map((at) => /** @type {const} */ ([host, at])),
    ),
  ];
  fit(
    placed.map(([, at]) => at),
    layout,
    { x: 4.5 * unit, y: (unit > 12 ? 4.2 : 2.5) * unit },
    1.6,
  );
  pushApart(
    placed.map(([node, at]) => ({
      at,
      dx: halfSize(node, unit).dx + 0.4 * unit,
      dy: unit * (node.isServer ? 1.9 : 1.15),
    })),
    layout,
    25,
  );
  return layout;
}

/**
 * The hub that a host is at, or last was.
 * @param {Station} host @param {number} time
 */
export function hubAt(host, time) {
  const links = seatLinks(host);
  return farEnd(links.filter((link) => link.state.times[0] <= time).pop() || links[0], host);
}

/** @param {Run} run @param {Layout} layout @param {number} time @returns {Map<Station, Box>} */
export function placeNodes(run, { hubs, seats, unit }, time) {
  return new Map(
    run.nodes.map((node) => {
      const own = seats.get(node);
      const at = hubs.get(node) || (own && own.get(hubAt(node, time)));
      return [
        node,
        at
          ? { ...at, ...halfSize(node, unit) }
          : { ...must(hubs.get(hubAt(node, time))), dx: 0, dy: 0 },
      ];
    }),
  );
}
