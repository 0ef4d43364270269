// Why a member missed packets, from the table `losses`.
import { covers, formatSpan, formatTime, html, onClick, plural } from "./tools.js";
import { goTo, textButton, view } from "./view.js";

/**
 * As docs/metrics.md has them.
 * @type {Record<string, string>}
 */
const CAUSES = {
  no_path: "No VC or leaf led on from",
  queue: "There was no room at",
  link: "Cells were lost on",
  node: "Nothing worked at",
  agent: "An agent discarded them at",
  left: "They were on their way when the group was left by",
  unknown: "This trace does not say why, or when",
};

/** @param {Loss} loss */
export const passesLoss = ({ group, sender, receiver }) =>
  (!view.filter.group || group === view.filter.group) &&
  [undefined, sender, receiver].includes(view.filter.node);

/**
 * What explains the packets that are being sent to it in vain; the latest, if several do.
 * @param {Station} node @param {number} time
 */
export function missingAt(node, time) {
  const gap = node.gaps
    .filter((one) => covers(one, time) && one.loss && passesLoss(one.loss))
    .pop();
  return gap && gap.loss;
}

/**
 * A row may sum up several spells, with packets that came between them.
 * @param {Loss} loss
 */
const spellsOf = (loss) => loss.receiver.gaps.filter((gap) => gap.loss === loss);

/**
 * When its last spell up to `time` began, or else its first.
 * @param {Loss} loss @param {number} time
 */
const spellStart = (loss, time) =>
  spellsOf(loss).reduce(
    (latest, { start }) => (start <= time ? Math.max(latest, start) : latest),
    loss.start,
  );

/**
 * The join whose first packet had yet to come, if the spell began during one.
 * @param {Loss} loss @param {number} start
 */
const pendingJoin = ({ receiver, group, cause }, start) =>
  receiver.memberships.find(
    (stay) =>
      cause === "no_path" &&
      stay.group === group &&
      covers(stay, start) &&
      start < stay.firstPacket,
  );

/**
 * @param {Run} run @param {Loss} loss @param {number} start of one of its spells
 * @returns {string}
 */
function originOf(run, loss, start) {
  const join = pendingJoin(loss, start);
  const move = run.happenings
    .filter((one) => one.kind === "move" && one.weight === 2 && one.time <= start)
    .pop();
  if (loss.fault) return `The cause is a fault: ${loss.fault.name}.`;
  if (join) {
    const outcome =
      join.firstPacket < Infinity
        ? `its first packet came ${formatSpan(join.firstPacket - join.start)} later`
        : "it never got a packet";
    return `No fault caused it. ${loss.receiver.name} had joined at ${formatTime(join.start)}, and ${outcome}.`;
  }
  if (move && move.is === "incident")
    return `No fault caused it. ${formatSpan(start - move.time)} before: ${move.text}.`;
  return loss.cause === "unknown" ? "" : "No fault caused it.";
}

/**
 * Jumps to the moment of the cause, for the spell at `time`.
 * @param {Loss} loss @param {number} time
 */
export const askWhy = (loss, time) =>
  goTo(loss.fault ? loss.fault.start : spellStart(loss, time), { chosen: loss.receiver, loss });

/** @param {Loss} loss */
export const describeLoss = (loss) =>
  `${plural(loss.packets, "packet")} from ${loss.sender.name} to ${loss.group}`;

/** @param {Loss} loss */
export const whyButton = (loss) =>
  onClick(html("button.ask", "why?"), () => askWhy(loss, view.time));

/** @param {Run} run @param {Loss} loss */
export function explain(run, loss) {
  const start = spellStart(loss, view.time),
    spells = spellsOf(loss).length;
  const moment = (/** @type {number} */ time) =>
    time >= run.from && time <= run.to
      ? textButton(formatTime(time), () => goTo(time))
      : `${formatTime(time)} (outside this replay)`;
  const sent =
    loss.start === loss.end
      ? ["Sent at ", moment(loss.start)]
      : ["Sent from ", moment(loss.start), " to ", moment(loss.end)];
  return html(
    "div.why",
    html("p", html("b", `${loss.receiver.name} missed ${describeLoss(loss)}.`)),
    html(
      "p",
      `${CAUSES[loss.cause] || loss.cause} ${loss.place}`.trim(),
      loss.detail ? ` (${loss.detail}). ` : ". ",
      originOf(run, loss, start),
    ),
    html(
      "p",
      ...(loss.fault ? ["It began at ", moment(loss.fault.start), ". "] : []),
      ...(loss.cause === "unknown" ? [] : [...sent, "."]),
      ...(spells > 1 || start > loss.start
        ? [" They were not all in a row: this spell began at ", moment(start), "."]
        : []),
    ),
  );
}
