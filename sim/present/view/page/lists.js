// The caption, and the lists of events, VCs and losses.
import {
  byId,
  changeDetector,
  clamp,
  covers,
  fill,
  formatSpan,
  formatTime,
  html,
  onClick,
  plural,
} from "./tools.js";
import { choose, goTo, open, view } from "./view.js";
import { colourOf, describeVc, presentShapes } from "./circuits.js";
import { detailOf, headlineOf } from "./values.js";
import { askWhy, describeLoss, passesLoss } from "./why.js";

const ROWS_AROUND = 40;
const MOST_ROWS = 500;
const listChanged = changeDetector();
const captionChanged = changeDetector();

/**
 * @param {string} classes
 * @param {Child} first
 * @param {Child[]} rest
 * @param {boolean} isCurrent
 * @param {() => void} action
 */
function listRow(classes, first, rest, isCurrent, action) {
  const row = onClick(
    html(`button.row${classes}`, html("span", first), html("span", ...rest)),
    action,
  );
  if (isCurrent) row.setAttribute("aria-current", "true");
  return row;
}

/** @param {Scene} scene */
function eventRows({ run, story: { happenings }, index }) {
  const first = Math.max(index - ROWS_AROUND, 0),
    last = Math.min(index + ROWS_AROUND, happenings.length - 1);
  const more = (
    /** @type {number} */ count,
    /** @type {string} */ word,
    /** @type {Happening} */ cursor,
  ) =>
    count > 0
      ? [listRow("", "…", [`${count} ${word}`], false, () => goTo(cursor.time, { cursor }))]
      : [];
  if (happenings.length === 0) return [html("p.faint", "No event passes the filters.")];
  return [
    ...more(first, "earlier", happenings[first - 1]),
    ...happenings
      .slice(first, last + 1)
      .map((one, i) =>
        listRow(
          `.${one.kind}`,
          formatTime(one.time).slice(0, -2),
          headlineOf(run, one),
          first + i === index,
          () => open(one),
        ),
      ),
    ...more(happenings.length - 1 - last, "later", happenings[last + 1]),
  ];
}

/** @param {HTMLElement[]} rows @param {number} total @param {string} none */
const withRemainder = (rows, total, none) =>
  total === rows.length && total > 0
    ? rows
    : [
        ...rows,
        html(
          "p.faint",
          total === 0 ? none : `${rows.length} of ${total} are listed; choose a group or a node.`,
        ),
      ];

/**
 * Data VCs first.
 * @param {Scene} scene
 */
function vcRows({ run }) {
  const present = presentShapes(run)
    .filter(({ vc }) => covers(vc, view.time))
    .sort((a, b) => Number(b.vc.isData) - Number(a.vc.isData));
  const rows = present.slice(0, MOST_ROWS).map(({ vc, leaves }) => {
    const swatch = html(vc.isData ? "span.swatch" : "span.swatch.control");
    const far =
      leaves.length > 3
        ? plural(leaves.length, "leaf", "leaves")
        : leaves.map((leaf) => leaf.name).join(", ") || "…";
    swatch.style.cssText = colourOf(run, vc);
    return listRow(
      "",
      `VC ${vc.number}`,
      [swatch, html("b", vc.root.name), ` → ${far} `, html("span.faint", describeVc(vc))],
      vc === view.chosen,
      () => choose(vc),
    );
  });
  return withRemainder(rows, present.length, "No VC is open that passes the filters.");
}

/**
 * Those that begin around now.
 * @param {Scene} scene
 */
function lossRows({ run }) {
  const losses = run.losses.filter(passesLoss);
  const first = clamp(
    losses.filter((loss) => loss.start < view.time).length - MOST_ROWS / 2,
    0,
    Math.max(losses.length - MOST_ROWS, 0),
  );
  const rows = losses
    .slice(first, first + MOST_ROWS)
    .map((loss) =>
      listRow(
        "",
        (loss.start / 1e9).toFixed(3),
        [html("b", "why? "), `${loss.receiver.name} missed ${describeLoss(loss)}`],
        loss === view.loss,
        () => askWhy(loss, loss.start),
      ),
    );
  return withRemainder(
    rows,
    losses.length,
    "No loss is counted that passes the filters. A warm-up's are not.",
  );
}

/** @param {Scene} scene */
export function drawList(scene) {
  const list = byId("list"),
    isEvents = view.list === "events";
  if (
    !listChanged(
      view.list,
      scene.story,
      isEvents ? scene.index : view.time,
      !isEvents && view.chosen,
      view.loss,
    )
  )
    return;
  for (const tab of byId("lists").querySelectorAll("nav button"))
    tab.setAttribute("aria-pressed", String(tab.getAttribute("value") === view.list));
  const hadFocus = list.contains(document.activeElement);
  fill(list, isEvents ? eventRows(scene) : view.list === "vcs" ? vcRows(scene) : lossRows(scene));
  const current = list.querySelector("[aria-current]");
  if (!(current instanceof HTMLElement)) return;
  if (isEvents) list.scrollTop = current.offsetTop - (list.clientHeight - current.offsetHeight) / 2;
  if (hadFocus) current.focus({ preventScroll: true });
}

/** @param {Scene} scene */
export function drawCaption({ run, story, index }) {
  const one = story.happenings[index],
    next = story.happenings[index + 1];
  const isOver = one && view.time > (one.is === "message" ? one.end : one.time);
  const quiet = isOver && next ? `${formatSpan(next.time - one.time)} until the next event` : "";
  const age =
    isOver && !view.isPlaying
      ? `${formatSpan(view.time - one.time)} ago`
      : quiet && `skipping ${quiet}`;
  if (!captionChanged(one, age, view.isPlaying)) return;
  byId("caption").setAttribute("aria-live", view.isPlaying ? "off" : "polite");
  fill(
    byId("caption"),
    one
      ? [
          html("span.headline", ...headlineOf(run, one), html("small.faint", age && ` · ${age}`)),
          html("span.detail", detailOf(run, one)),
        ]
      : [
          html("span.headline", "Nothing has happened yet"),
          html("span.detail", "Play, or step forward."),
        ],
  );
}
