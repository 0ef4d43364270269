// The details of what is chosen, as of the present moment.
import {
  byId,
  countUpTo,
  covers,
  fill,
  formatSpan,
  formatTime,
  html,
  onClick,
  valueAt,
  withCommas,
} from "./tools.js";
import { choose, goTo, nodeButton, textButton, view } from "./view.js";
import { farEnd, isLaid, shapeAt } from "./routes.js";
import { fieldsOf } from "./story.js";
import { troubleOf } from "./map.js";
import { describeVc } from "./circuits.js";
import { detailOf, headlineOf, showRecord } from "./values.js";
import { describeLoss, explain, passesLoss, whyButton } from "./why.js";

const MOST_LOSSES_SHOWN = 12;

/** @param {Child[]} title @param {string} kind */
function heading(title, kind) {
  const close = onClick(html("button.close", "×"), () => choose(undefined));
  close.setAttribute("aria-label", "Close");
  return [close, html("h2", ...title, " ", html("span.faint", kind))];
}

/** @param {[string, ...Child[]][]} rows */
const facts = (rows) =>
  html(
    "table",
    ...rows.map(([name, ...value]) => html("tr", html("th", name), html("td", ...value))),
  );

/** @param {number} time */
const timeButton = (time) =>
  time === Infinity ? html("span.faint", "never") : textButton(formatTime(time), () => goTo(time));

/** @param {Vc} vc */
const vcButton = (vc) => textButton(String(vc.number), () => choose(vc));

/** @param {Child[]} items */
const orNone = (items) => (items.length > 0 ? withCommas(items) : [html("span.faint", "none")]);

/** @param {Run} run */
const openVcs = (run) => [...run.vcs.values()].filter((vc) => covers(vc, view.time));

// Nodes.

/**
 * What its last change brought is marked.
 * @param {Run} run @param {string} name @param {Series<number>} states
 */
function showAgent(run, name, states) {
  const index = countUpTo(states.times, view.time) - 1;
  const [state, before] = [index, index - 1].map((i) =>
    i < 0 ? undefined : run.reels.states.value(states.values[i]),
  );
  const jump = (/** @type {string} */ text, /** @type {number | undefined} */ time) =>
    time === undefined ? html("span.faint", text) : textButton(text, () => goTo(time));
  const changes = html(
    "span.faint",
    jump("‹ earlier", states.times[index - (states.times[index] === view.time ? 1 : 0)]),
    " · ",
    jump("next change ›", states.times[index + 1]),
  );
  const body = !(state instanceof Map)
    ? html("p.faint", "It is not running.")
    : state.size === 0
      ? html("p.faint", "It is running. Its model does not describe its state.")
      : showRecord(run, state, before instanceof Map ? before : state);
  const section = html("section", html("h3", name, changes), body);
  section.dataset.agent = name;
  return section;
}

/**
 * Those nearest in time.
 * @param {Station} host
 */
function showLosses(host) {
  const distance = (/** @type {Loss} */ loss) =>
    Math.max(loss.start - view.time, view.time - loss.end, 0);
  const all = host.losses.filter(passesLoss);
  const near = all.sort((a, b) => distance(a) - distance(b)).slice(0, MOST_LOSSES_SHOWN);
  if (all.length === 0) return [];
  return [
    html("h3", "Missed packets"),
    ...near.map((loss) =>
      html(
        "p",
        whyButton(loss),
        ` ${describeLoss(loss)} `,
        html("span.faint", `from ${(loss.start / 1e9).toFixed(2)}\u00a0s`),
      ),
    ),
    ...(all.length > near.length
      ? [html("p.faint", `and ${all.length - near.length} more, under Losses`)]
      : []),
  ];
}

/** @param {Run} run @param {Station} host */
function showHost(run, host) {
  const open = openVcs(run);
  return [
    ...(view.loss ? [explain(run, view.loss)] : []),
    ...[...host.agents].map(([name, states]) => showAgent(run, name, states)),
    ...(run.isWatched ? [] : [html("p.faint", "The trace does not hold the agents' state.")]),
    html("h3", "Host"),
    facts([
      [
        "attached to",
        ...orNone(
          host.links
            .filter((link) => isLaid(link, view.time))
            .map((link) => nodeButton(farEnd(link, host))),
        ),
      ],
      [
        "member of",
        ...orNone(
          host.memberships.filter((stay) => covers(stay, view.time)).map((stay) => stay.group),
        ),
      ],
      ["root of VCs", ...orNone(open.filter((vc) => vc.root === host).map(vcButton))],
      [
        "leaf of VCs",
        ...orNone(open.filter((vc) => shapeAt(vc, view.time).leaves.includes(host)).map(vcButton)),
      ],
    ]),
    ...showLosses(host),
  ];
}

/** @param {Run} run @param {Station} node */
function showNode(run, node) {
  const kind = [
    node.isServer ? "server" : node.kind === "lan" ? "LAN" : node.kind,
    troubleOf(node, view.time),
  ]
    .filter(Boolean)
    .join(", ");
  if (node.kind === "host") return [...heading([node.name], kind), ...showHost(run, node)];
  const links = node.links.filter((link) => isLaid(link, view.time));
  const rows = links.map((link) =>
    html(
      "tr",
      html("td", nodeButton(farEnd(link, node))),
      html(
        "td",
        textButton(`link ${link.number}`, () => choose(link)),
      ),
      html("td", describeLoad(run, link)),
    ),
  );
  const table = html("table.records");
  fill(table, [html("tr", html("th", "to"), html("th", "by"), html("th", "load")), ...rows]);
  return [...heading([node.name], kind), table];
}

// Links, VCs and messages.

/** @param {Run} run @param {Link} link */
const describeLoad = (run, link) =>
  run.isWatched && link.rate > 0
    ? `${Number((100 * (valueAt(link.load, view.time) || 0)).toPrecision(2))} %`
    : "unknown";

/** @param {Run} run @param {Link} link */
function showLink(run, link) {
  const title = heading([nodeButton(link.a), " - ", nodeButton(link.b)], "link");
  if (link.rate === 0) return title;
  const uses = (/** @type {Vc} */ vc) =>
    vc.branches.some((branch) => branch.link === link && covers(branch, view.time));
  return [
    ...title,
    facts([
      ["state", valueAt(link.state, view.time) || "not there yet"],
      ["rate", `${Number((link.rate / 1e6).toPrecision(5))} Mbit/s`],
      ["delay", formatSpan(link.delay)],
      [
        "load",
        describeLoad(run, link),
        html(
          "span.faint",
          run.isWatched ? ` of the busier direction, over ${formatSpan(run.loadInterval)}` : "",
        ),
      ],
      [
        "faults",
        ...orNone(
          link.faults.filter((fault) => covers(fault, view.time)).map((fault) => fault.name),
        ),
      ],
      ["VCs", ...orNone([...run.vcs.values()].filter(uses).map(vcButton))],
    ]),
  ];
}

/** @param {Call} call */
const endOf = (call) => [timeButton(call.end), call.cause === null ? "" : ` (cause ${call.cause})`];

/** @param {Vc} vc */
function showVc(vc) {
  const table = html("table.records");
  const status = (/** @type {Leaf} */ leaf) =>
    view.time < leaf.start
      ? "to come"
      : view.time >= leaf.end
        ? "gone"
        : view.time < leaf.connected
          ? "being added"
          : html("b", "connected");
  fill(table, [
    html("tr", ...["leaf", "now", "from", "until"].map((name) => html("th", name))),
    ...[...vc.leaves]
      .sort((a, b) => a.start - b.start)
      .map((leaf) =>
        html(
          "tr",
          html("td", leaf.node ? nodeButton(leaf.node) : "unknown"),
          html("td", status(leaf)),
          html("td", timeButton(leaf.connected)),
          html("td", ...endOf(leaf)),
        ),
      ),
  ]);
  return [
    ...heading(
      [`VC ${vc.number}`],
      `${vc.isMultipoint ? "point-to-multipoint" : "point-to-point"}, ${describeVc(vc)}`,
    ),
    facts([
      ["root", nodeButton(vc.root)],
      ["requested", timeButton(vc.start)],
      ["connected", timeButton(vc.connected)],
      ["released", ...endOf(vc)],
    ]),
    html("h3", "Leaves"),
    table,
  ];
}

/** @param {Run} run @param {Message} message */
function showMessage(run, message) {
  const fields = fieldsOf(run, message),
    table = html("table.records");
  fill(
    table,
    message.landings.map(([number, delay, fate, lostOn = -1]) => {
      const link = run.links[lostOn];
      const arrival =
        delay < 0
          ? []
          : [textButton(`after ${formatSpan(delay)}`, () => goTo(message.time + delay))];
      return html(
        "tr",
        html("td", nodeButton(run.nodes[number])),
        html(
          "td",
          ...withCommas([
            ...arrival,
            ...(fate ? [html("b", fate)] : []),
            ...(link ? [`on ${link.a.name} - ${link.b.name}`] : []),
          ]),
        ),
      );
    }),
  );
  return [
    ...heading([message.type], message.protocol),
    facts([
      ["from", nodeButton(message.sender)],
      ["sent", timeButton(message.time)],
      ["VC", ...orNone(message.vc ? [vcButton(message.vc)] : [])],
    ]),
    html("h3", "Fields"),
    fields instanceof Map ? showRecord(run, fields, fields) : "",
    html("h3", "Receivers"),
    table,
  ];
}

function showHelp() {
  const keys = (/** @type {string[]} */ ...names) =>
    html("td", ...names.flatMap((name) => [html("kbd", name), " "]));
  return [
    html("h2", "Watch the run"),
    html(
      "p",
      "Click a host for its agents' state at this moment, or a message, VC or link for its details.",
    ),
    html(
      "table",
      html("tr", keys("Space"), html("td", "play or pause")),
      html("tr", keys("←", "→"), html("td", "step by message")),
      html("tr", keys("Page Up", "Page Down"), html("td", "step by turning point")),
      html("tr", keys("Home", "End"), html("td", "go to the start or the end")),
      html("tr", keys("+", "-"), html("td", "zoom")),
      html("tr", keys("Esc"), html("td", "close the details")),
    ),
    html(
      "p.faint",
      "Time slows while a message travels, and skips what is quiet. The page's address holds the moment, so pass it on.",
    ),
  ];
}

/** @param {Run} run @param {Choice | undefined} chosen @returns {Child[]} */
function showChoice(run, chosen) {
  if (!chosen) return showHelp();
  switch (chosen.is) {
    case "node":
      return showNode(run, chosen);
    case "link":
      return showLink(run, chosen);
    case "vc":
      return showVc(chosen);
    case "message":
      return showMessage(run, chosen);
    default:
      return [
        ...heading(headlineOf(run, chosen), formatTime(chosen.time)),
        html("p", detailOf(run, chosen)),
        ...(chosen.node ? showHost(run, chosen.node) : []),
      ];
  }
}

/** @type {unknown} */
let inspected;

/** @param {Scene} scene */
export function drawInspector({ run }) {
  const panel = byId("inspector"),
    subject = view.loss || view.chosen;
  const buttons = () => [...panel.querySelectorAll("button")];
  const top = panel.scrollTop,
    focused = buttons().findIndex((button) => button === document.activeElement);
  fill(panel, showChoice(run, view.chosen));
  panel.scrollTop = subject === inspected ? top : 0;
  if (subject === inspected && buttons()[focused])
    buttons()[focused].focus({ preventScroll: true });
  inspected = subject;
}
