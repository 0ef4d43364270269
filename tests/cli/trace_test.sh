#!/usr/bin/env bash
# What the trace holds at each level.
source "$(dirname "$0")/_tap.sh"
work_with

cat >story.lua <<'LUA'
local sim = require "atmcast"
local group = "224.1.1.1"
local switch = sim.switch("s")
local a, b, c = sim.host("a", switch), sim.host("b", switch), sim.host("c", switch)

sim.deploy("mesh", { hosts = { a, b, c } })
sim.run_until(5)
sim.fault.drop { message = "MARS_JOIN", to = a }
sim.fault.duplicate { message = "MARS_JOIN", to = c }
b:join(group)
sim.run_until(6)
sim.fault.delay { message = "MARS_MULTI", by = 0.25 }
a:send(group, { bytes = 1500, interval = 1, count = 3 })
sim.run_until(9)
sim.fault.corrupt { message = "MARS_LEAVE", to = a }
sim.fault.cut(c.link, { duration = 0.5 })
b:leave(group)
sim.run_until(12)
sim.expect(false, "on purpose")
LUA
for level in summary control frames cells; do
  atmcast run story.lua --trace $level --no-report --out $level
done
tables() {
  sql "$1" "SELECT name FROM sqlite_master WHERE name IN ('vcs', 'leaves', 'messages', 'frames', 'cells') ORDER BY 1" | xargs
}
row() { sql "$@" | xargs; }

is "summary has no detail" "$(tables summary)" ""
is "control adds VCs and messages" "$(tables control)" "leaves messages vcs"
is "frames adds frames" "$(tables frames)" "frames leaves messages vcs"
is "cells adds cells" "$(tables cells)" "cells frames leaves messages vcs"
is "the file is marked" "$(row summary 'PRAGMA user_version; PRAGMA application_id')" "2 $((0x41544d43))"
is "it holds the scenario" "$(sql summary 'SELECT content FROM files')" "$(<story.lua)"
is "nodes and links" "$(row summary "SELECT name, kind FROM nodes; SELECT DISTINCT rate FROM links")" \
  "s|switch a|host b|host c|host mars1|host 149760000"
is "faults" "$(row summary "SELECT fault, start_s, end_s FROM faults WHERE kind = 'cut'")" "5|9.0|9.5"
is "a failover for each fault" "$(row summary 'SELECT count(*) FROM failovers')" 5
is "violations" "$(sql summary 'SELECT file, line, time_s, message FROM violations')" "story.lua|19|12.0|on purpose"
is "flows" "$(row summary 'SELECT sender, receiver, group_address, sent, delivered FROM flows')" "a|b|224.1.1.1|3|3"
is "samples" "$(row summary "SELECT max(value) FROM samples WHERE name = 'sent'")" 3

relayed() { row control "SELECT receiver, time_s NOT NULL FROM messages WHERE sender = 'mars1' AND type = '$1' AND sent_s >= 5 ORDER BY 1"; }
is "a dropped message is lost, and a duplicate arrives twice" "$(relayed MARS_JOIN)" "a|0 b|1 c|1 c|1"
is "a corrupted one arrives, and one on a cut link is lost" "$(relayed MARS_LEAVE)" "a|1 b|1 c|0"
is "the corrupted octets differ" \
  "$(row control "SELECT count(DISTINCT octets) FROM messages WHERE sender = 'mars1' AND type = 'MARS_LEAVE'")" 2
is "a delayed one arrives late" "$(row control "SELECT round(time_s - sent_s, 2) FROM messages WHERE type = 'MARS_MULTI'")" 0.25
is "a data VC has its group and leaf" \
  "$(row control "SELECT kind, root, group_address, node FROM vcs JOIN leaves USING (run, vc) WHERE role = 'data'")" "p2mp|a|224.1.1.1|b"
is "and its tree" "$(row control 'SELECT count(*) FROM branches')" 2
is "ClusterControlVC is open at the end" \
  "$(row control "SELECT count(*) FROM vcs JOIN leaves USING (run, vc) WHERE root = 'mars1' AND leaves.released_s IS NULL")" 3

is "signalling is not in a control trace" "$(row control "SELECT count(*) FROM messages WHERE protocol = 'Q.2931'")" 0
is "from frames up, all of it is" "$(row frames "SELECT count(*) FROM messages WHERE protocol = 'Q.2931'")" \
  "$(row frames 'SELECT signalling_messages FROM results')"
# 1500 octets, 12 of Type #1 encapsulation and 8 of trailer fill 32 cells.
is "data frames" "$(row frames 'SELECT count(*), length, cells FROM frames WHERE type IS NULL')" "3|1512|32"
is "their cells, on two links" \
  "$(row cells 'SELECT count(*), sum(is_last) FROM cells WHERE frame IN (SELECT frame FROM frames WHERE type IS NULL)')" "192|6"

sql cells "SELECT '\`' || name || '\`' FROM (SELECT name FROM sqlite_master WHERE type = 'table' UNION
  SELECT c.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table')" >names
is "docs/trace.md names each table and column" \
  "$(grep -ohFf names "$root/docs/trace.md" | grep -vxFf - names)" ""

atmcast run compare --set arch=earth --set members=24 --set churn=2 --no-report --out packed
sqlite3 plain.db "ATTACH 'packed/trace.db' AS packed; CREATE TABLE messages AS SELECT * FROM packed.messages"
sqlite3 parts.db "ATTACH 'packed/trace.db' AS packed; CREATE TABLE a AS SELECT * FROM message_rows;
  CREATE TABLE b AS SELECT * FROM message_kinds; CREATE TABLE c AS SELECT * FROM message_octets"
ok "messages take less than half of a plain table's room" test $((2 * $(wc -c <parts.db))) -lt "$(wc -c <plain.db)"

cat >struck.lua <<'LUA'
local sim = require "atmcast"
local a, b = sim.switch("a"), sim.switch("b", { latency = "300us" })
local trunk = sim.link(a, b, { rate = "10Mbps", delay = "2ms" })
local hosts = { sim.host("x", a), sim.host("y", a), sim.host("z", b, { delay = "1ms" }) }
sim.deploy("mesh", { hosts = hosts, groups = { "224.1.1.1" } })
sim.run_for(15)
hosts[3]:join("224.1.1.1")
sim.run_for(5)
for i = 1, 2 do
  hosts[i]:send("224.1.1.1", { bytes = 1000, interval = "1.6ms", count = 700 })
end
sim.run_for(1)
if sim.seed == 1 then sim.fault.cut(trunk) else sim.fault.crash(sim.seed == 2 and b or hosts[3]) end
sim.run_for(1)
LUA
atmcast run struck.lua --seeds 3 --trace cells --no-report --out struck
is "cells that a cut or crash strikes on their way are lost in the table too" \
  "$(sql struck "SELECT count(*) FROM results WHERE cells_lost > 0 AND cells_lost =
    (SELECT count(*) FROM cells WHERE run = results.run AND fate IN ('lost', 'discarded'))")" 3
