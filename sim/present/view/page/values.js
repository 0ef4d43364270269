// Shows an agent's state or a message's fields, and tells a happening in words.
import { SECOND, formatSpan, html, inWords, plural, withCommas } from "./tools.js";
import { nodeButton, view } from "./view.js";
import { fieldsOf } from "./story.js";

const MOST_NAMED = 4;

/** @param {Value | undefined} value @returns {value is Map<string, Value>} */
const isRecord = (value) => value instanceof Map;

/**
 * Whether it fits into one cell of a table.
 * @param {Value | undefined} value
 */
const isFlat = (value) =>
  !isRecord(value) && !(Array.isArray(value) && value.some((item) => typeof item === "object"));

/** A record of a few numbers stands on one line. */
const isSmall = (/** @type {Value | undefined} */ value) =>
  isRecord(value) && value.size <= 3 && [...value.values()].every(Number.isInteger);

/**
 * A number whose name ends in _at is a moment, and one in _s a span.
 * @param {string} name @param {Value | undefined} value
 */
const headingOf = (name, value) =>
  inWords(typeof value === "number" ? name.replace(/_(at|s)$/, "") : name);

/** @param {string} name @param {number} number */
function showNumber(name, number) {
  if (name.endsWith("_s")) return formatSpan(number * SECOND);
  if (!name.endsWith("_at"))
    return String(Number.isInteger(number) ? number : Number(number.toPrecision(6)));
  const ahead = Math.round(number * SECOND) - view.time;
  return ahead === 0 ? "now" : ahead > 0 ? `in ${formatSpan(ahead)}` : `${formatSpan(-ahead)} ago`;
}

/**
 * Marks what `before` lacks. With `before` the same as `value`, nothing is marked.
 * @param {Run} run
 * @param {string} name
 * @param {Value | undefined} value
 * @param {Value | undefined} before
 * @returns {Child[]}
 */
function showValue(run, name, value, before) {
  if (value === undefined) return [];
  if (isSmall(value)) return [html(value === before ? "span" : "mark", abridge(value))];
  if (isRecord(value)) return [showRecord(run, value, isRecord(before) ? before : undefined)];
  if (Array.isArray(value))
    return showList(run, name, value, Array.isArray(before) ? before : undefined);
  const node = typeof value === "string" ? run.nodesByName.get(value) : undefined;
  const text =
    typeof value === "number"
      ? showNumber(name, value)
      : typeof value === "boolean"
        ? value
          ? "yes"
          : "no"
        : value;
  const shown = node ? nodeButton(node) : text;
  return [value === before ? shown : html("mark", shown)];
}

/**
 * Records are told apart by their first field.
 * @param {Map<string, Value>} record @param {Value[]} others
 */
function findNamesake(record, others) {
  const [[key, value] = ["", ""]] = record;
  return others.includes(record)
    ? record
    : others.filter(isRecord).find((other) => other.get(key) === value);
}

/**
 * @param {Run} run
 * @param {string} name
 * @param {Value[]} list
 * @param {Value[] | undefined} before
 * @returns {Child[]}
 */
function showList(run, name, list, before) {
  const known = new Set(before),
    records = list.filter(isRecord);
  if (list.length === 0) return [html(before && before.length > 0 ? "mark" : "span.faint", "none")];
  if (records.length < list.length)
    return withCommas(
      list.flatMap((item) => showValue(run, name, item, known.has(item) ? item : undefined)),
    );
  const olds = records.map((record) =>
    known.has(record) ? record : findNamesake(record, before || []),
  );
  if (!records.every((record) => [...record.values()].every((v) => isFlat(v) || isSmall(v))))
    return records.map((record, i) => html("div.records", showRecord(run, record, olds[i])));
  const columns = [...new Map(records.flatMap((record) => [...record]))];
  const table = html(
    "table.records",
    html("tr", ...columns.map(([key, sample]) => html("th", headingOf(key, sample)))),
  );
  records.forEach((record, i) => {
    const old = olds[i];
    table.append(
      html(
        "tr",
        ...columns.map(([key]) =>
          html("td", ...showValue(run, key, record.get(key), old && old.get(key))),
        ),
      ),
    );
  });
  return [table];
}

/**
 * Flat fields first, as a table; the others below, each under its name.
 * @param {Run} run
 * @param {Map<string, Value>} record
 * @param {Map<string, Value> | undefined} before
 */
export function showRecord(run, record, before) {
  const table = html("table"),
    all = html("div", table);
  for (const [name, value] of record) {
    const shown = showValue(run, name, value, before && before.get(name));
    if (isFlat(value) || isSmall(value))
      table.append(html("tr", html("th", headingOf(name, value)), html("td", ...shown)));
    else all.append(html("p.part", inWords(name)), html("div.nested", ...shown));
  }
  return all;
}

/**
 * On one line, as in a sequence chart.
 * @param {Value | undefined} value @returns {string}
 */
function abridge(value) {
  if (Array.isArray(value)) return `[${value.map(abridge).join(", ")}]`;
  if (!isRecord(value)) return value === undefined ? "" : String(value);
  return [...value]
    .filter(([, field]) => field !== false && !(Array.isArray(field) && field.length === 0))
    .map(([name, field]) => (field === true ? inWords(name) : `${inWords(name)} ${abridge(field)}`))
    .join(" · ");
}

/** @param {Run} run @param {Happening} one @returns {Child[]} */
export function headlineOf(run, one) {
  if (one.is === "incident")
    return one.kind === "step" && one.node
      ? [`${one.node.name}: `, html("b", one.text)]
      : [html("b", one.text)];
  const names = one.landings.map(([number]) => run.nodes[number].name);
  const lost = one.landings.filter(
    ([, delay, fate]) => delay < 0 && !String(fate).startsWith("on its way"),
  ).length;
  const receivers =
    names.length > MOST_NAMED ? plural(names.length, "receiver") : names.join(", ") || "nobody";
  const losses = lost === 0 ? "" : lost === names.length ? " ✕ lost" : ` ✕ ${lost} lost`;
  return [html("b", one.type), ` ${one.sender.name} → ${receivers}${losses}`];
}

/** @param {Run} run @param {Happening} one */
export const detailOf = (run, one) =>
  one.is === "message" ? abridge(fieldsOf(run, one)) : one.detail || "";
