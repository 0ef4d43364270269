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
  for (const gap of node.gaps) {
    if (!covers(gap, time)) continue;
    const fits = (/** @type {Loss} */ loss) =>
      loss.sender === gap.sender &&
      loss.group === gap.group &&
      loss.start <= time &&
      loss.end >= gap.start;
    const loss = node.losses.filter((one) => fits(one) && passesLoss(one)).pop();
    if (loss) return loss;
  }
  return undefined;
}

/**
 * The join whose first packet had yet to come, if the loss began during one.
 * @param {Loss} loss
 */
const pendingJoin = ({ receiver, group, start, cause }) =>
  receiver.memberships.find(
    (stay) =>
      cause === "no_path" &&
      stay.group === group &&
      covers(stay, start) &&
      start < stay.firstPacket,
  );

/** @param {Run} run @param {Loss} loss @returns {{ time: number, text: string }} */
function originOf(run, loss) {
  const join = pendingJoin(loss);
  const move = run.happenings
    .filter((one) => one.kind === "move" && one.weight === 2 && one.time <= loss.start)
    .pop();
  if (loss.fault)
    return { time: loss.fault.start, text: `The cause is a fault: ${loss.fault.name}.` };
  if (join) {
    const outcome =
      join.firstPacket < Infinity
        ? `its first packet came ${formatSpan(join.firstPacket - join.start)} later`
        : "it never got a packet";
    return {
      time: loss.start,
      text: `No fault caused it. ${loss.receiver.name} had joined at ${formatTime(join.start)}, and ${outcome}.`,
    };
  }
  if (move && move.is === "incident")
    return {
      time: loss.start,
      text: `No fault caused it. ${formatSpan(loss.start - move.time)} before: ${move.text}.`,
    };
  return { time: loss.start, text: loss.cause === "unknown" ? "" : "No fault caused it." };
}

/**
 * Jumps to the moment of the cause.
 * @param {Run} run @param {Loss} loss
 */
export const askWhy = (run, loss) =>
  goTo(originOf(run, loss).time, { chosen: loss.receiver, loss });

/** @param {Loss} loss */
export const describeLoss = (loss) =>
  `${plural(loss.packets, "packet")} from ${loss.sender.name} to ${loss.group}`;

/** @param {Run} run @param {Loss} loss */
export const whyButton = (run, loss) =>
  onClick(html("button.ask", "why?"), () => askWhy(run, loss));

/** @param {Run} run @param {Loss} loss */
export function explain(run, loss) {
  const origin = originOf(run, loss);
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
      origin.text,
    ),
    html(
      "p",
      ...(loss.fault ? ["It began at ", moment(origin.time), ". "] : []),
      ...(loss.cause === "unknown" ? [] : [...sent, "."]),
    ),
  );
}
