// What passes the filter, and the pace at which it is played.
import { countUpTo } from "./tools.js";

// Seconds of playing: for a message's journey, and for a stretch in which none travels.
const JOURNEY_S = { messages: 1.1, signalling: 0.3, packets: 0.6 };
const QUIET_S = 0.35;
const QUIET_BEFORE_VC_S = 0.06;

/** @type {WeakMap<object, Set<Value>>} */
const mentions = new WeakMap();

/**
 * Every plain value in it, however deep.
 * @param {Value | undefined} value @returns {Set<Value>}
 */
function mentionsOf(value) {
  if (typeof value !== "object") return new Set(value === undefined ? [] : [value]);
  const all =
    mentions.get(value) ||
    new Set([...value.values()].flatMap((member) => [...mentionsOf(member)]));
  mentions.set(value, all);
  return all;
}

/** @param {Run} run @param {Message} message */
export const fieldsOf = (run, message) => run.reels[message.kind].value(message.fields);

/** @param {Run} run @param {Message} message @param {string} group */
function isAbout(run, message, group) {
  const isOnItsVc = message.vc !== undefined && message.vc.groups.has(group);
  if (message.kind === "signalling" || (message.kind === "packets" && !run.isWatched))
    return isOnItsVc;
  return mentionsOf(fieldsOf(run, message)).has(group);
}

/** @param {Run} run @param {Filter} filter @param {Message} message */
function passesMessage(run, { shown, protocol, node, group }, message) {
  return (
    (protocol
      ? protocol === message.protocol || protocol === message.type
      : shown.has(message.kind)) &&
    (!node ||
      message.sender === node ||
      message.landings.some(([number]) => run.nodes[number] === node)) &&
    (!group || isAbout(run, message, group))
  );
}

/**
 * A lesser step names no group or protocol, and so passes no filter for one.
 * @param {Filter} filter @param {Incident} incident
 */
function passesIncident({ shown, protocol, node, group }, incident) {
  if (
    incident.kind === "step" &&
    (!shown.has("steps") || (incident.weight === 0 && (group || protocol)))
  )
    return false;
  return (
    (!node || !incident.node || incident.node === node) &&
    (!group || !incident.group || incident.group === group)
  );
}

/** @param {Filter} filter @param {Vc} vc */
export function passesVc({ shown, node, group }, vc) {
  const touches = () =>
    vc.root === node ||
    vc.leaves.some((leaf) => leaf.node === node) ||
    vc.branches.some(({ link }) => link.a === node || link.b === node);
  return (
    (vc.isData ? !group || vc.groups.has(group) : shown.has("control")) && (!node || touches())
  );
}

/** @param {Run} run @param {Filter} filter @param {Happening[]} happenings */
function keyTimes(run, filter, happenings) {
  const times = [run.from, run.to];
  for (const one of happenings) times.push(one.time, one.is === "message" ? one.end : one.time);
  for (const vc of run.vcs.values())
    if (passesVc(filter, vc)) for (const time of vc.changes) times.push(time);
  return Float64Array.from(times)
    .sort()
    .filter((time, i, all) => time >= run.from && time <= run.to && time !== all[i - 1]);
}

/**
 * While messages travel, time slows to the mean of what each needs.
 * @param {Float64Array} keys @param {Happening[]} happenings
 */
function paceOf(keys, happenings) {
  const [counts, slowness, pace] = [0, 1, 2].map(() => new Float64Array(keys.length));
  const isTold = new Uint8Array(keys.length);
  for (const one of happenings) {
    const first = countUpTo(keys, one.time) - 1;
    isTold[first] = 1;
    if (one.is !== "message") continue;
    const last = countUpTo(keys, one.end) - 1,
      own = JOURNEY_S[one.kind] / (one.end - one.time);
    counts[first]++;
    counts[last]--;
    slowness[first] += own;
    slowness[last] -= own;
  }
  for (let i = 1, count = 0, sum = 0; i < keys.length; i++) {
    count += counts[i - 1];
    sum = count > 0 ? sum + slowness[i - 1] : 0;
    const quiet = isTold[i] || isTold[i - 1] ? QUIET_S : QUIET_BEFORE_VC_S;
    pace[i] =
      pace[i - 1] + (count > 0 ? Math.max(((keys[i] - keys[i - 1]) * sum) / count, 1e-6) : quiet);
  }
  return pace;
}

/** @param {Run} run @param {Filter} filter @returns {Story} */
export function tellStory(run, filter) {
  const happenings = run.happenings.filter((one) =>
    one.is === "message" ? passesMessage(run, filter, one) : passesIncident(filter, one),
  );
  const keys = keyTimes(run, filter, happenings);
  let latest = 0;
  const reach = happenings.map(
    (one) => (latest = Math.max(latest, one.is === "message" ? one.end : 0)),
  );
  return {
    happenings,
    times: happenings.map((one) => one.time),
    reach,
    keys,
    pace: paceOf(keys, happenings),
  };
}

/**
 * The cursor's place, or else that of the last happening so far.
 * @param {Story} story @param {View} view
 */
export function indexAt(story, { time, cursor }) {
  const last = countUpTo(story.times, time) - 1;
  for (let index = last; index >= 0 && story.times[index] === time; index--)
    if (story.happenings[index] === cursor) return index;
  return last;
}

/**
 * The latest first.
 * @param {Story} story @param {number} index @param {number} time
 */
export function travelling(story, index, time) {
  const messages = [];
  for (let i = index; i >= 0 && story.reach[i] > time; i--) {
    const one = story.happenings[i];
    if (one.is === "message" && one.end > time) messages.push(one);
  }
  return messages;
}
