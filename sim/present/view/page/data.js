// Unpacks what ../view.c has put into the page, and ties it together as a Run.
import { SECOND, formatSpan, inWords, must, obtain, valueAt } from "./tools.js";

const LINK_STATES = /** @type {const} */ (["up", "cut", "removed"]);
const MESSAGE_KINDS = /** @type {const} */ (["messages", "signalling", "packets"]);
const ORDER_AT_ONE_INSTANT = [
  "fault",
  "repair",
  "move",
  "membership",
  "step",
  "message",
  "failure",
];

/**
 * A part that was left out is empty.
 * @param {string} name @returns {Promise<any>}
 */
async function unpack(name) {
  const part = document.getElementById(`part-${name}`);
  if (!part) return { rows: [], pool: [] };
  const text = atob(part.textContent || "");
  const octets = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) octets[i] = text.charCodeAt(i);
  return new Response(
    new Blob([octets]).stream().pipeThrough(new DecompressionStream("gzip")),
  ).json();
}

/**
 * See ../reel.h.
 * @param {string} name @returns {Promise<Reel>}
 */
async function readReel(name) {
  const { rows, pool } = await unpack(name);
  /** @type {Map<number, Value>} */
  const values = new Map();
  /** @param {number} place @returns {Value} */
  const value = (place) =>
    obtain(values, place, () => {
      const entry = pool[place];
      if (!Array.isArray(entry)) return entry;
      if (entry[0] === null) return entry.slice(1).flatMap(value);
      if (entry[0] !== false) return entry.map(value);
      const names = pool[entry[1]].split("\n");
      return new Map(entry.slice(2).map((member, i) => [names[i], value(member)]));
    });
  return { rows, pool, value };
}

/** @param {unknown[]} rows @param {number} width @returns {Generator<any[]>} */
function* rowsOf(rows, width) {
  for (let at = 0; at < rows.length; at += width) yield rows.slice(at, at + width);
}

/**
 * An excerpt from the trace; see ../tables.c.
 * @param {{ columns: string, rows: unknown[] }} table
 */
function recordsOf(table) {
  const columns = table.columns.split(",");
  return Array.from(rowsOf(table.rows, columns.length), (row) =>
    Object.fromEntries(columns.map((column, i) => [column, row[i]])),
  );
}

/** @param {number | null} time */
const orNever = (time) => (time === null || time < 0 ? Infinity : time);

/** @param {Run} run @param {string} name */
const nodeNamed = (run, name) => must(run.nodesByName.get(name));

/**
 * @template T
 * @param {Series<T>} series
 * @param {number} time
 * @param {T} value
 */
function extend(series, time, value) {
  series.times.push(time);
  series.values.push(value);
}

/** @param {Run} run @param {Omit<Incident, "is" | "turn">} incident */
function addIncident(run, incident) {
  if (incident.time >= run.from && incident.time <= run.to)
    run.happenings.push({ is: "incident", turn: run.happenings.length, ...incident });
}

// The network.

/** @param {Run} run @param {string} name @param {Station["kind"]} kind @param {boolean} isServer */
function addNode(run, name, kind, isServer) {
  /** @type {Station} */
  const node = {
    is: "node",
    name,
    kind,
    isServer,
    spot: undefined,
    links: [],
    agents: new Map(),
    memberships: [],
    losses: [],
    gaps: [],
    faults: [],
  };
  run.nodes.push(node);
  if (!run.nodesByName.has(name)) run.nodesByName.set(name, node);
  return node;
}

/**
 * @param {Run} run @param {Station} a @param {Station} b @param {number} rate @param {number} delay
 */
function addLink(run, a, b, rate, delay) {
  /** @type {Link} */
  const link = {
    is: "link",
    number: run.links.length + 1,
    a,
    b,
    rate,
    delay,
    faults: [],
    state: { times: [], values: [] },
    load: { times: [], values: [] },
  };
  for (const list of [run.links, a.links, b.links]) list.push(link);
}

/** @param {Run} run @param {any} tables */
function readNetwork(run, tables) {
  for (const row of recordsOf(tables.nodes)) addNode(run, row.name, row.kind, row.is_server === 1);
  run.nodes
    .filter((node) => node.kind === "switch")
    .forEach((node, i) => {
      if (tables.spots[i]) node.spot = { x: tables.spots[i][0], y: tables.spots[i][1] };
    });
  for (const row of recordsOf(tables.links))
    addLink(run, nodeNamed(run, row.a), nodeNamed(run, row.b), row.rate, row.delay_s);
  for (const { name, nodes } of run.isWatched ? tables.extras.lans : []) {
    const lan = addNode(run, name, "lan", false);
    for (const number of nodes) addLink(run, run.nodes[number], lan, 0, 0);
  }
  for (const [time, link, state] of rowsOf(run.reels.links.rows, 3))
    extend(run.links[link].state, time, LINK_STATES[state]);
  for (const [time, link, load] of rowsOf(run.reels.load.rows, 3))
    extend(run.links[link].load, time, load / 1e6);
  for (const link of run.links) if (link.state.times.length === 0) extend(link.state, 0, "up");
}

/** @param {Run} run @param {Link} link */
function addMoves(run, link) {
  const { times, values } = link.state;
  const node = link.b.kind === "host" ? link.b : link.a;
  const name = `${link.a.name} - ${link.b.name}`;
  const last = times.length - 1;
  if (values[last] === "removed") {
    const time = times[values[last - 1] === "cut" ? last - 1 : last];
    addIncident(run, {
      kind: "move",
      time,
      node,
      text: `A move gives up the link ${name}`,
      weight: 2,
    });
  }
  const replaces = (/** @type {Link} */ old) => valueAt(old.state, times[0]) === "removed";
  if (
    times[0] > 0 &&
    (node.kind === "host" ? [node] : [link.a, link.b]).some((end) => end.links.some(replaces))
  )
    addIncident(run, {
      kind: "move",
      time: times[0],
      node,
      text: `A move ends with the link ${name}`,
      weight: 1,
    });
}

/** @param {any} row @returns {Call} */
const callOf = (row) => ({
  start: row.requested_s,
  connected: orNever(row.connected_s),
  end: orNever(row.released_s),
  cause: row.cause,
});

/** @param {Run} run @param {any} tables */
function readVcs(run, tables) {
  for (const row of recordsOf(tables.vcs).sort((a, b) => a.vc - b.vc))
    run.vcs.set(row.vc, {
      is: "vc",
      number: row.vc,
      isMultipoint: row.kind === "p2mp",
      isData: row.role === "data",
      root: nodeNamed(run, row.root),
      groups: new Set(row.group_address ? [row.group_address] : []),
      leaves: [],
      branches: [],
      changes: [],
      packets: [],
      ...callOf(row),
    });
  for (const row of recordsOf(tables.leaves))
    must(run.vcs.get(row.vc)).leaves.push({ node: run.nodesByName.get(row.node), ...callOf(row) });
  for (const [number, link, start, end] of rowsOf(run.reels.branches.rows, 4)) {
    const vc = run.vcs.get(number); // its root may have given it up before the replay starts
    if (vc) vc.branches.push({ link: run.links[link], start, end: orNever(end) });
  }
  for (const vc of run.vcs.values()) {
    const calls = [vc, ...vc.leaves].flatMap((call) => [call.start, call.connected, call.end]);
    const times = calls.concat(vc.branches.flatMap((branch) => [branch.start, branch.end]));
    vc.changes = [...new Set(times)].sort((a, b) => a - b);
  }
}

// What happens in it.

/**
 * A trace names only what a fault strikes.
 * @param {Run} run @param {string} target
 */
export function findPlace(run, target) {
  const node = run.nodesByName.get(target);
  const isNamed = (/** @type {Link} */ { a, b }) =>
    target === `${a.name} - ${b.name}` || target === `${b.name} - ${a.name}`;
  return { node, links: node ? [] : run.links.filter(isNamed) };
}

/** @param {Run} run @param {any} tables @returns {Fault[]} */
function readFaults(run, tables) {
  const faults = recordsOf(tables.faults).map((row, i) => {
    const fault = {
      kind: row.kind,
      name: `${row.kind} ${row.target}`,
      start: row.start_s,
      end: orNever(row.end_s),
    };
    const struck = run.isWatched ? tables.extras.struck[i] : undefined;
    const { node, links } = struck
      ? {
          node: run.nodes[struck.node],
          links: struck.links.map((/** @type {number} */ n) => run.links[n]),
        }
      : findPlace(run, row.target);
    for (const victim of node ? [node] : links) victim.faults.push(fault);
    addIncident(run, { kind: "fault", time: fault.start, text: `Fault: ${fault.name}`, weight: 2 });
    addIncident(run, {
      kind: "repair",
      time: fault.end,
      text: `The fault ends: ${fault.name}`,
      weight: 2,
    });
    return fault;
  });
  for (const row of recordsOf(tables.failovers)) {
    const { start, name } = faults[row.fault - 1];
    if (row.recovered_s > start)
      addIncident(run, {
        kind: "repair",
        time: row.recovered_s,
        text: "All traffic flows again",
        weight: 2,
        detail: `${formatSpan(row.recovered_s - start)} after the fault: ${name}`,
      });
  }
  return faults;
}

/** @param {Run} run @param {any} tables */
function readMemberships(run, tables) {
  for (const row of recordsOf(tables.memberships)) {
    const node = nodeNamed(run, row.host);
    const stay = {
      group: row.group_address,
      start: row.joined_s,
      end: orNever(row.left_s),
      firstPacket: orNever(row.first_packet_s),
    };
    const shared = /** @type {const} */ ({
      kind: "membership",
      node,
      group: stay.group,
      weight: 1,
    });
    node.memberships.push(stay);
    addIncident(run, { ...shared, time: stay.start, text: `${node.name} joins ${stay.group}` });
    addIncident(run, { ...shared, time: stay.end, text: `${node.name} leaves ${stay.group}` });
  }
}

/** @param {Run} run @param {any} tables */
function readAgents(run, tables) {
  const meanings = new Map(run.isWatched ? Object.entries(tables.extras.meanings) : []);
  for (const row of recordsOf(tables.steps)) {
    const meaning = meanings.get(`${row.agent.replace(/#\d+$/, "")}/${row.name}`);
    const node = nodeNamed(run, row.node);
    addIncident(run, {
      kind: "step",
      time: row.time_s,
      node,
      text: inWords(row.name),
      detail: meaning ? `${row.agent}: ${meaning}` : row.agent,
      weight: row.kind === "transition" ? 0 : row.kind === "takeover" && node.isServer ? 2 : 1,
    });
  }
  const { rows, pool } = run.reels.states;
  const fresh = () => ({ times: [], values: [] });
  for (let at = 0; at < rows.length; at += 4) {
    const { agents } = run.nodes[rows[at + 1]];
    extend(obtain(agents, String(pool[rows[at + 2]]), fresh), rows[at], rows[at + 3]);
  }
}

/** @param {Run} run @param {any} tables @param {Fault[]} faults */
function readLosses(run, tables, faults) {
  const pairOf = (/** @type {any} */ row) => ({
    sender: nodeNamed(run, row.sender),
    receiver: nodeNamed(run, row.receiver),
    group: row.group_address,
  });
  for (const row of recordsOf(tables.losses))
    run.losses.push({
      ...pairOf(row),
      cause: row.cause,
      place: row.place,
      detail: row.detail,
      packets: row.packets,
      fault: faults[row.fault - 1],
      start: row.first_s,
      end: row.last_s,
    });
  for (const row of tables.losses.isKept ? [] : recordsOf(tables.flows))
    if (row.sent > row.delivered)
      run.losses.push({
        ...pairOf(row),
        cause: "unknown",
        place: "",
        detail: null,
        packets: row.sent - row.delivered,
        fault: undefined,
        start: run.from,
        end: run.to,
      });
  run.losses.sort((a, b) => a.start - b.start);
  for (const loss of run.losses) {
    loss.receiver.losses.push(loss);
    if (!run.isWatched && loss.cause !== "unknown")
      loss.receiver.gaps.push({ start: loss.start, end: loss.end + 1, group: loss.group, loss });
  }
  readGaps(run, faults);
}

/**
 * Gives each spell of missed packets its row of `losses`. A warm-up's have none.
 * @param {Run} run @param {Fault[]} faults
 */
function readGaps(run, faults) {
  const { rows, pool } = run.reels.gaps;
  for (const [receiver, sender, group, start, last, packets, ...reason] of rowsOf(rows, 10)) {
    const [cause, place, detail] = reason.map((index) => pool[index]);
    const { losses, gaps } = run.nodes[receiver];
    const end =
      last + (packets > 1 ? Math.min((last - start) / (packets - 1), SECOND) : SECOND / 100);
    const isItsRow = (/** @type {Loss} */ loss) =>
      loss.sender === run.nodes[sender] &&
      loss.group === pool[group] &&
      loss.start <= last &&
      loss.end >= start &&
      loss.cause === cause &&
      (loss.place || "") === place &&
      (loss.detail || "") === detail &&
      loss.fault === faults[reason[3] - 1];
    gaps.push({ start, end, group: String(pool[group]), loss: losses.find(isItsRow) });
  }
}

/**
 * One that arrives nowhere is given a time in which to be seen.
 * @param {Landing[]} landings
 */
function journeyTime(landings) {
  const longest = landings.reduce((most, [, delay]) => Math.max(most, delay), 0);
  return longest > 0 ? longest : 1e5;
}

/** @param {Run} run @param {Message["kind"]} kind */
function readMessages(run, kind) {
  const reel = run.reels[kind];
  for (const [time, turn, names, sender, number, fields, place] of rowsOf(reel.rows, 7)) {
    const [protocol, type] = /** @type {string[]} */ (reel.value(names));
    const landings = /** @type {Landing[]} */ (reel.pool[place]);
    const vc = run.vcs.get(number);
    run.happenings.push({
      is: "message",
      kind,
      time,
      end: time + journeyTime(landings),
      turn,
      protocol,
      type,
      sender: run.nodes[sender],
      vc,
      fields,
      landings,
    });
    if (vc && kind === "packets") {
      const group = /** @type {Map<string, Value>} */ (reel.value(fields)).get("group");
      vc.packets.push(time);
      if (group) vc.groups.add(String(group));
    }
  }
}

/** @param {Run} run */
function putInOrder(run) {
  const rank = (/** @type {Happening} */ one) =>
    ORDER_AT_ONE_INSTANT.indexOf(one.is === "message" ? one.is : one.kind);
  const groups = new Set(run.nodes.flatMap((node) => node.memberships.map((stay) => stay.group)));
  run.happenings.sort((a, b) => a.time - b.time || rank(a) - rank(b) || a.turn - b.turn);
  for (const vc of run.vcs.values()) {
    vc.packets.sort((a, b) => a - b);
    for (const group of vc.groups) groups.add(group);
  }
  run.groups = [...groups].sort(new Intl.Collator("en", { numeric: true }).compare);
}

/** @returns {Promise<Run>} */
export async function readRun() {
  const names = [...MESSAGE_KINDS, "states", "branches", "links", "load", "gaps"];
  const [tables, ...reels] = await Promise.all([unpack("tables"), ...names.map(readReel)]);
  /** @type {Run} */
  const run = {
    from: tables.from,
    to: tables.to,
    nodes: [],
    nodesByName: new Map(),
    links: [],
    vcs: new Map(),
    losses: [],
    groups: [],
    happenings: [],
    reels: Object.fromEntries(names.map((name, i) => [name, reels[i]])),
    isWatched: tables.extras !== null,
    loadInterval: tables.extras ? tables.extras.load_ns : 0,
  };
  readNetwork(run, tables);
  for (const link of run.links) addMoves(run, link);
  readVcs(run, tables);
  readLosses(run, tables, readFaults(run, tables));
  readMemberships(run, tables);
  readAgents(run, tables);
  for (const kind of MESSAGE_KINDS) readMessages(run, kind);
  for (const row of recordsOf(tables.violations))
    addIncident(run, {
      kind: "failure",
      time: row.time_s,
      text: `Failed: ${row.message}`,
      detail: `${row.file}:${row.line}`,
      weight: 2,
    });
  putInOrder(run);
  return run;
}
