// Drives the pages that view_test.sh has made. Prints each check's name, what came and what should.
import { execFileSync } from "child_process";
import { Browser } from "./_browser.mjs";

const FAILOVER = "failover/replays/run-1.html";
const browser = new Browser();

const is = (name, actual, expected) =>
  console.log([name, JSON.stringify(actual), JSON.stringify(expected)].join("\t"));
const flat = (text) => text.replace(/\s+/g, " ");
const has = (name, text, part) => is(name, flat(text).includes(part) ? part : flat(text), part);
const sql = (query) =>
  execFileSync("sqlite3", ["failover/trace.db", query], { encoding: "utf8" })
    .split("\n")
    .filter(Boolean);

const clock = async () => parseFloat(await browser.text("#clock"));
const headline = () => browser.text("#caption .headline");
const details = () => browser.text("#inspector");
const count = (selector) =>
  browser.run((query) => document.querySelectorAll(query).length, selector);
const node = (name) => `[data-node="${name}"]`;

const goTo = (fragment) =>
  browser.run(
    (hash) =>
      new Promise((done) => {
        window.addEventListener("hashchange", () => done(), { once: true });
        location.hash = hash;
      }),
    `${fragment}&unused=${Math.random()}`,
  );

async function stepUntil(key, part) {
  const seen = [];
  while (seen.length < 60 && !seen.some((text) => text.includes(part))) {
    await browser.press(key);
    seen.push(await headline());
  }
  return seen;
}

// RFC 2149 §5.5. The last HELLO leaves at 20 s, and each of the two waits is 3 × 1 s.
async function stepThroughFailover() {
  await browser.open(`${FAILOVER}#t=20.25`);
  await browser.click(`${node("mcs2")} .name`);
  has(
    "before the fault, mcs2 is a standby",
    await details(),
    "role standby follows mcs1 dead timer in 2.75 s",
  );
  const seen = await stepUntil("ArrowRight", "mcs2: candidate");
  is("steps lead past the fault to the detection", seen.slice(0, 2), [
    "Fault: hang mcs1",
    "mcs2: hello missed",
  ]);
  await goTo("t=23.01&node=mcs2");
  has("then it is the candidate", await details(), "role candidate");
  await stepUntil("PageDown", "mcs2: elected");
  is("it is elected at 26 s", Math.round(await clock()), 26);
  has("and is active", await details(), "role active");
  is(
    "also on the map",
    await browser.text(`${node("mcs2")} .note, ${node("mcs1")} .note`),
    "hangs\nactive",
  );
  await stepUntil("ArrowLeft", "Fault");
  has("backwards, it is a standby again", await details(), "role standby");
}

async function stepByMessage() {
  const sent =
    sql(`SELECT type || ' ' || sender FROM messages WHERE protocol != 'Q.2931' AND sent_s > 20.5
    GROUP BY frame ORDER BY frame LIMIT 12`);
  const walk = async (key, steps) => {
    const seen = [];
    for (let tries = 0; seen.length < steps && tries < 50; tries++) {
      await browser.press(key);
      if ((await headline()).includes("→")) seen.push((await headline()).split(" →")[0]);
    }
    return seen;
  };
  await goTo("t=20.5&show=messages");
  is("the steps are the trace's messages", await walk("ArrowRight", 12), sent);
  is("and so they are backwards", await walk("ArrowLeft", 11), sent.slice(0, -1).reverse());
  await browser.click("#list [aria-current]");
  has("a message shows its fields", await details(), "dead factor 3");
}

async function compareVcs(file, name, times) {
  await browser.open(file);
  for (const time of times) {
    const open = (start) => `${start} <= ${time} AND ifnull(released_s, 1e9) > ${time}`;
    await goTo(`t=${time}`);
    const shown = await browser.run(() =>
      [...document.querySelectorAll("#circuits [data-vc]")].map(
        ({ dataset }) => `${dataset.vc}:${dataset.leaves.split("\n").sort().join()}`,
      ),
    );
    is(
      `${name} shows the trace's VCs and leaves at ${time} s`,
      shown,
      sql(`SELECT vc || ':' || ifnull((SELECT group_concat(node) FROM
      (SELECT node FROM leaves WHERE vc = vcs.vc AND ${open("connected_s")} ORDER BY node)), '')
      FROM vcs WHERE ${open("requested_s")} ORDER BY vc`),
    );
    const lines = await browser.run(
      () =>
        [...document.querySelectorAll("#circuits .data")].flatMap((path) =>
          path
            .getAttribute("d")
            .split("M")
            .filter((part) => part.split("L").length === 2),
        ).length,
    );
    is(
      "and a line for each of their data branches",
      [String(lines)],
      sql(
        `SELECT count(*) FROM branches WHERE start_s <= ${time} AND ifnull(end_s, 1e9) > ${time}`,
      ),
    );
  }
}

async function askWhy() {
  await browser.open(`${FAILOVER}#t=24`);
  is("the two members are missing packets", await browser.text(".node.missing .name"), "near\nfar");
  await browser.click(`${node("far")} .badge`);
  const [packets] = sql("SELECT packets FROM losses WHERE receiver = 'far' AND cause = 'node'");
  has(
    "why? answers from the table of losses",
    await details(),
    `far missed ${packets} packets from sender to 224.1.1.1. Nothing worked at mcs1. The cause is a fault: hang mcs1.`,
  );
  is(
    "and jumps to the fault",
    [await clock(), await browser.text(".blamed .name")],
    [20.5, "mcs1"],
  );
  await browser.until(() => location.hash.includes("why="));
  const before = await details();
  await browser.open(FAILOVER + (await browser.run(() => location.hash)));
  is("the address holds the moment", [await clock(), await details()], [20.5, before]);
}

async function filterAndPlay() {
  const listed = async () =>
    [...new Set((await browser.text("#list .messages b, #list .signalling b")).split("\n"))].sort();
  await goTo("t=26&protocol=MCS");
  is("a filter by protocol", await listed(), ["HELLO"]);
  await goTo("t=26&only=newcomer");
  is("a filter by node", (await browser.text("#list .messages")).includes("HELLO"), false);
  await goTo("t=26&group=224.9.9.9");
  is("a filter by group", [await listed(), await count("#circuits .data")], [[""], 0]);
  await goTo("t=26");
  await browser.click("input[value=signalling]");
  is("signalling can be ticked", (await listed()).includes("SETUP"), true);
  await browser.click("#timeline", [0.2, 0.6, 0.999]);
  is("the time can be dragged", await clock(), 60);
  await goTo("t=20.6");
  await browser.click("#play");
  await browser.until(() => document.querySelector("#motion .dots"));
  await browser.press(" ");
  is(
    "playing goes on to a message on its way",
    [(await clock()) > 23, await count("#play[aria-pressed=false]")],
    [true, 1],
  );
}

async function seeState() {
  for (const [run, name, time, state] of [
    [1, "mars1", 19, "224.1.1.1 near, far ClusterControlVC"],
    [1, "mars1", 21, "224.1.1.1 near, far, newcomer"],
    [1, "sender", 20.01, "224.1.1.1 near, far newcomer"],
    [6, "far", 21, "attached to middle"],
    [7, "far", 21, "registered yes parent hms"],
    [10, "mis1", 21, "224.1.1.1 near, far, newcomer"],
  ]) {
    await browser.open(`all/replays/run-${run}.html#t=${time}&node=${name}`, 400, 800);
    has(`run ${run} has the state of ${name} at ${time} s`, await details(), state);
  }
  is(
    "a narrow page does not scroll sideways",
    await browser.run(() => document.documentElement.scrollWidth <= innerWidth),
    true,
  );
}

async function seeOwnProtocol() {
  await browser.open("own/replays/run-1.html#t=3.5");
  await browser.click('[data-node^="<"] .name');
  has("names stay text", await details(), "</script><img src=x onerror=alert(1)>@PARTS@");
  has(
    "a protocol in Lua shows its state",
    await details(),
    "callers peer due in 6.5 s role <b>boss</b> ticks 3",
  );
  await goTo("t=1&node=peer");
  has("or its error", await details(), "no state here");
  await browser.open("own/replays/run-3.html#t=1&node=s");
  is(
    "a crowd is folded, and the page says so",
    [await browser.text(".note"), await count("#folded:not([hidden])")],
    ["+402 hosts", 1],
  );
  await browser.open("results/charts/1-own.html#t=3.5");
  is("a failed test opens at its failure", await headline(), "Failed: it broke");
  await browser.open("format1.html");
  await browser.press("End");
}

async function seeSpells() {
  await browser.open("spells/replays/run-1.html");
  for (const [time, phase] of [
    [9, "first"],
    [10, "second"],
    [19, "second"],
    [20, "third"],
  ]) {
    await goTo(`t=${time}&node=idle`);
    has(`state that the scenario sets, at ${time} s`, await details(), `phase ${phase}`);
  }
  // The packet of each join's own instant leaves before the join, so the next is the first missed.
  for (const [time, origin, answer] of [
    [22, 20.5, "b had joined at 20.000000 s"],
    [36.1, 35.2, "The cause is a fault: loss b - s"],
    [43, 42.5, "b had joined at 42.000000 s"],
  ]) {
    await goTo(`t=${time}`);
    await browser.click(`${node("b")} .badge`);
    has(`why? at ${time} s is about that spell`, await details(), answer);
    is("and jumps to its cause", await clock(), origin);
  }
}

async function seeWhatFits() {
  await browser.open("flood/replays/run-1.html#t=10");
  has("a page says what it lacks", await browser.text("#remarks"), "Single packets are left out");
  is("and still has the data VC", (await count("#circuits .data")) > 0, true);
}

async function main() {
  await stepThroughFailover();
  await stepByMessage();
  await compareVcs(FAILOVER, "the replay", [0.02, 15.03, 15.1, 23.01, 26.06, 26.1, 59]);
  await compareVcs("stretch.html", "a stretch", [22, 26.1]);
  await compareVcs("old/replays/run-1.html", "a trace alone", [26.1]);
  has("which says what it is", await browser.text("#remarks"), "The run does not repeat");
  await askWhy();
  await filterAndPlay();
  await seeSpells();
  await seeState();
  await seeOwnProtocol();
  await seeWhatFits();
  is("no error on the console, and no use of a network", browser.complaints, []);
}

main().finally(() => browser.close());
