// Draws what is over in a moment: messages on their way, the route of one, and the agents' steps.
import { SECOND, between, byId, clamp, covers, fill, setText, svg, xy } from "./tools.js";
import { open, view } from "./view.js";
import { legsOf } from "./routes.js";
import { travelling } from "./story.js";
import { boxOf, noteOf, outwards } from "./map.js";
import { arrowhead, edgeOf } from "./circuits.js";

const MOST_TRAVELLING = 300;
const MOST_TAGS = 6;
const STEPS_LINGER = SECOND / 50;
const STEPS_LOOKED_BACK = 12;

/**
 * It is drawn anew for each picture, so a click would never end on it.
 * @param {Element} element @param {Happening} happening
 */
function opensOnPress(element, happening) {
  element.addEventListener("pointerdown", () => open(happening));
  return element;
}

/** @param {Scene} scene @param {Happening} happening @param {Point} at @param {string} text */
function drawTag({ layout: { unit, width, height } }, happening, at, text) {
  const dx = unit * (0.5 + (happening.is === "message" ? 0.33 : 0.27) * text.length),
    dy = 0.7 * unit;
  const middle = { x: clamp(at.x, dx, width - dx), y: clamp(at.y, dy, height - dy) };
  return opensOnPress(
    svg(
      "g",
      { class: `tag ${happening.kind}`, transform: `translate(${xy(middle)})` },
      svg("rect", { x: -dx, y: -dy, width: 2 * dx, height: 2 * dy, rx: unit / 4 }),
      svg("text", {}, text),
    ),
    happening,
  );
}

/** @param {Scene} scene @param {import("./routes.js").Leg} leg */
function legEnds(scene, leg) {
  const from = boxOf(scene, leg.from),
    to = boxOf(scene, leg.to);
  const start = edgeOf(to, from),
    end = edgeOf(from, to);
  return from.x === to.x && from.y === to.y ? [from, to] : [start, between(start, end, leg.share)];
}

/**
 * A disc for a control message, a diamond for signalling, a square for a packet.
 * @param {Message["kind"]} kind @param {Point} at @param {number} r
 */
function dot(kind, at, r) {
  const start = `M${xy({ x: at.x - r, y: at.y })}`;
  if (kind === "signalling") return `${start}l${r} ${-r}l${r} ${r}l${-r} ${r}z`;
  if (kind === "packets") return `${start}v${-r}h${2 * r}v${2 * r}h${-2 * r}z`;
  return `${start}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
}

/** @param {Point} at @param {number} r */
const cross = (at, r) =>
  `M${xy({ x: at.x - r, y: at.y - r })}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`;

/** @param {Scene} scene @param {Message} message @param {boolean} hasTag */
function drawTraveller(scene, message, hasTag) {
  const { unit } = scene.layout,
    legs = legsOf(scene.run, message);
  const points = legs
    .filter((leg) => covers(leg, view.time))
    .map((leg) => {
      const [start, end] = legEnds(scene, leg);
      return between(start, end, (view.time - leg.start) / (leg.end - leg.start));
    });
  const crosses = legs
    .filter((leg) => leg.isLost && view.time > (leg.start + leg.end) / 2)
    .map((leg) => cross(legEnds(scene, leg)[1], 0.4 * unit));
  return [
    opensOnPress(
      svg("path", {
        class: "dots",
        d: points.map((at) => dot(message.kind, at, Math.max(0.42 * unit, 4))).join(""),
      }),
      message,
    ),
    ...(crosses.length > 0 ? [svg("path", { class: "cross", d: crosses.join("") })] : []),
    ...(hasTag && points.length > 0
      ? [drawTag(scene, message, { x: points[0].x, y: points[0].y - 1.4 * unit }, message.type)]
      : []),
  ];
}

/**
 * Its tag stands on its longest link.
 * @param {Scene} scene @param {Message} message
 */
function drawRoute(scene, message) {
  const { unit } = scene.layout,
    paths = { route: "", "route lost": "", cross: "" };
  let longest = -1,
    tagAt = { x: boxOf(scene, message.sender).x, y: boxOf(scene, message.sender).y + 2 * unit };
  for (const leg of legsOf(scene.run, message)) {
    const [start, end] = legEnds(scene, leg),
      length = Math.hypot(end.x - start.x, end.y - start.y);
    if (length === 0) continue;
    paths[leg.isLost ? "route lost" : "route"] += `M${xy(start)}L${xy(end)}`;
    if (leg.isLost) paths.cross += cross(end, 0.45 * unit);
    else paths.route += arrowhead(start, end, (leg.isLast ? 0.85 : 0.5) * unit);
    if (length > longest && !leg.isLost) [longest, tagAt] = [length, between(start, end, 0.45)];
  }
  return [
    svg("path", { class: "glow", d: paths.route }),
    ...Object.entries(paths).map(([name, d]) => svg("path", { class: name, d })),
    drawTag(scene, message, tagAt, message.type),
  ];
}

/**
 * The latest of each node, on the side away from its link.
 * @param {Scene} scene
 */
function drawSteps(scene) {
  /** @type {Map<Station, Incident>} */
  const latest = new Map();
  for (const one of scene.story.happenings.slice(
    Math.max(scene.index + 1 - STEPS_LOOKED_BACK, 0),
    scene.index + 1,
  ))
    if (one.kind === "step" && one.node && one.time > view.time - STEPS_LINGER)
      latest.set(one.node, one);
  return [...latest]
    .sort(([, a], [, b]) => a.time - b.time)
    .slice(-MOST_TAGS)
    .map(([node, step]) => {
      const box = boxOf(scene, node);
      const lift = outwards(scene, node) * (noteOf(scene.run, node) ? 3 : 1.95);
      return drawTag(scene, step, { x: box.x, y: box.y + lift * scene.layout.unit }, step.text);
    });
}

/**
 * The message that was stepped to, or else one that was chosen and is on its way.
 * @param {Scene} scene
 */
function routedMessage({ story, index }) {
  const present = story.happenings[index],
    { chosen, time, isPlaying } = view;
  if (present && present.is === "message" && present.time === time && !isPlaying) return present;
  return chosen && chosen.is === "message" && chosen.time <= time && time <= chosen.end
    ? chosen
    : undefined;
}

/** @param {Scene} scene */
export function drawMotion(scene) {
  const messages = travelling(scene.story, scene.index, view.time),
    routed = routedMessage(scene);
  setText(
    byId("crowded"),
    messages.length > MOST_TRAVELLING
      ? `The latest ${MOST_TRAVELLING} of ${messages.length} on their way are drawn.`
      : "",
  );
  fill(byId("motion"), [
    ...(routed ? drawRoute(scene, routed) : []),
    ...drawSteps(scene),
    ...messages
      .slice(0, MOST_TRAVELLING)
      .flatMap((message, i) => drawTraveller(scene, message, i < (routed ? 0 : MOST_TAGS))),
  ]);
}
