// The view as the fragment of the page's address, and as the form of filters.
import { SECOND, byId, countUpTo, html, obtain } from "./tools.js";
import { change, view } from "./view.js";

const CHOICE_KEYS = ["node", "vc", "link", "details"];

/**
 * A run without control messages shows what it has.
 * @param {Run} run
 */
const usuallyShown = (run) =>
  run.reels.messages.rows.length > 0
    ? "messages,steps,control"
    : "messages,steps,signalling,packets,control";

/**
 * Those of one instant, which `event` counts from 1.
 * @param {Run} run @param {number} time
 */
function happeningsAt(run, time) {
  const times = obtain(timesOfRuns, run, () => run.happenings.map((one) => one.time));
  return run.happenings.slice(countUpTo(times, time - 1), countUpTo(times, time));
}

/** @type {Map<Run, number[]>} */
const timesOfRuns = new Map();

/** @param {Run} run @param {string} address @returns {Partial<View>} */
export function readAddress(run, address) {
  const given = new URLSearchParams(new URL(address).hash.slice(1));
  const text = (/** @type {string} */ key) => given.get(key) || "";
  const time = Math.round(parseFloat(text("t")) * SECOND) || 0;
  const cursor = happeningsAt(run, time)[Number(text("event")) - 1],
    loss = run.losses[Number(text("why")) - 1];
  const choices = [
    run.nodesByName.get(text("node")),
    run.vcs.get(Number(text("vc"))),
    run.links[Number(text("link")) - 1],
    cursor,
  ];
  return {
    time,
    cursor,
    loss,
    isPlaying: false,
    list: ["vcs", "losses"].includes(text("list")) ? text("list") : "events",
    chosen: loss ? loss.receiver : choices[CHOICE_KEYS.findIndex((key) => given.has(key))],
    filter: {
      group: text("group"),
      protocol: text("protocol"),
      node: run.nodesByName.get(text("only")),
      shown: new Set((given.has("show") ? text("show") : usuallyShown(run)).split(",")),
    },
  };
}

/** @param {Run} run */
export function writeAddress(run) {
  const { time, cursor, chosen, loss, list, filter } = view,
    shown = [...filter.shown].join();
  const pairs = {
    t: (time / SECOND).toFixed(9).replace(/\.?0+$/, ""),
    event: cursor && happeningsAt(run, time).indexOf(cursor) + 1,
    details: chosen && chosen === cursor && 1,
    node: chosen && chosen.is === "node" && chosen.name,
    vc: chosen && chosen.is === "vc" && chosen.number,
    link: chosen && chosen.is === "link" && chosen.number,
    why: loss && run.losses.indexOf(loss) + 1,
    group: filter.group,
    protocol: filter.protocol,
    only: filter.node && filter.node.name,
    show: shown !== usuallyShown(run) && (shown || "nothing"),
    list: list !== "events" && list,
  };
  const parts = Object.entries(pairs)
    .filter(([, value]) => value)
    .map(([key, value]) => `${key}=${encodeURIComponent(String(value))}`);
  history.replaceState(null, "", `#${parts.join("&").replace(/%2C/g, ",")}`);
}

// The form.

/** @param {string} id */
const menu = (id) => /** @type {HTMLSelectElement} */ (byId(id));
const boxes = () => [...byId("filters").querySelectorAll("input")];

/** @param {Run} run */
function fillMenus(run) {
  /** @type {Map<string, Set<string>>} */
  const types = new Map();
  for (const one of run.happenings)
    if (one.is === "message") obtain(types, one.protocol, () => new Set()).add(one.type);
  for (const group of run.groups) menu("group").add(new Option(group, group));
  for (const name of run.nodesByName.keys()) menu("only").add(new Option(name, name));
  for (const [protocol, own] of types) {
    const options = html(
      "optgroup",
      new Option(`All of ${protocol}`, protocol),
      ...[...own].sort().map((type) => new Option(type, type)),
    );
    options.setAttribute("label", protocol);
    menu("protocol").append(options);
  }
  for (const box of boxes())
    box.disabled = box.value in run.reels && run.reels[box.value].rows.length === 0;
}

export function showFilter() {
  const { group, protocol, node, shown } = view.filter;
  menu("group").value = group;
  menu("protocol").value = protocol;
  menu("only").value = node ? node.name : "";
  for (const box of boxes()) box.checked = shown.has(box.value);
}

/** @param {Run} run */
export function listenToFilters(run) {
  fillMenus(run);
  byId("filters").addEventListener("change", () =>
    change({
      filter: {
        group: menu("group").value,
        protocol: menu("protocol").value,
        node: run.nodesByName.get(menu("only").value),
        shown: new Set(
          boxes()
            .filter((box) => box.checked)
            .map((box) => box.value),
        ),
      },
    }),
  );
}
