#!/usr/bin/env bash
# atmcast chart, and the charts that failures lead to.
source "$(dirname "$0")/_tap.sh"
work_with

cat >story.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { fails = false }
local group, switch = "224.1.1.1", sim.switch("s")
local a, b, odd = sim.host("a", switch), sim.host("b", switch), sim.host([[<script>"Ω", &]], switch)
sim.deploy("mesh", { hosts = { a, b, odd } })
sim.run_until(2)
sim.fault.drop { message = "MARS_JOIN", to = b }
a:join(group)
sim.run_until(3)
sim.fault.delay { message = "MARS_REQUEST", by = 0.5 }
b:send(group, { bytes = 100 })
sim.run_until(3.1)
odd:join(group)
sim.run_until(5)
sim.fault.crash(b)
sim.run_until(6)
sim.expect(not p.fails, "</text> it broke")
LUA
odd='<script>"Ω", &'
chart() { atmcast chart "$@" --out c.svg; }
xpath() { sed 's/ xmlns="[^"]*"//' "${2:-c.svg}" | xmllint --xpath "$1" - 2>&1; }
texts() { xpath "//text[@class='$1']/text()" "${2:-}" | paste -sd '|'; }
lifelines() { xpath '//g[@class="heads"]/title/text()' | awk '!seen[$0]++' | paste -sd '|'; }

atmcast run story.lua --no-report --out run
atmcast chart run
is "it names the file that it writes" "$status $out$err" "0 Chart:  run/charts/run-1.svg"
cp run/charts/run-1.svg c.svg
is "each frame is a row" "$(xpath 'count(//g[@class="message"])')" \
  "$(sql run 'SELECT count(DISTINCT frame) FROM messages')"
is "each arrival has an arrowhead" "$(xpath 'count(//path[@class="end"])')" \
  "$(sql run 'SELECT count(time_s) FROM messages')"
is "a name is shown as typed" "$(xpath 'string(//g[@class="heads"][3]/text)')" "$odd"
atmcast chart run/trace.db --out -
is "- is standard output" "$out" "$(<c.svg)"

chart run --from 2 --to 2.5s
is "a join, and its copy to the cluster" "$(texts type)" "MARS_JOIN|MARS_JOIN"
has "with fields, and names for addresses" "$(texts note)" "source=a source_ip=10.0.0.1 group=224.1.1.1"
is "one copy is lost" "$(xpath 'count(//path[@class="cross"])')" 1
has "and the row says whose" "$(<c.svg)" "to b: lost"
has "the fault is there" "$(texts event)" "fault: drop MARS_JOIN"
chart run --from 3 --to 4 --nodes mars1,b
is "--nodes keeps what passes among them, in their order" "$(lifelines) $(texts type)" \
  "mars1|b MARS_REQUEST|MARS_JOIN|MARS_MULTI"
has_line "a message that is overtaken arrives further down" \
  "$(xpath '//g[@class="message"][1]/path[not(@class)]/@d' | awk -F '[ HV]' '{ print $5 - $3 }')" '^[1-9]'
chart run --from 3 --nodes '<script>"Ω"\, &' --protocol mars_join
is "one node comes with its peers" "$(lifelines)" '&lt;script&gt;"Ω", &amp;|mars1'
chart run --from 5.5
is "a fault that is in force stands at the top" "$(texts event) $err" "fault: crash b atmcast: no message matches"
chart run --rows 4 --to 1.9
is "--rows says what it leaves out" "$(texts event)" "… 8 left out …"
has "also on the console" "$err" "8 rows from"

atmcast run story.lua --no-report --out frames --trace frames
chart frames --from 3 --to 4 --nodes b,a,s --protocol 'data,ADD PARTY'
is "--trace frames adds signalling, and data with its 12 octets of headers" "$(texts type)" "ADD PARTY|112 octets"
atmcast run story.lua --no-report --out summary --trace summary --seeds 2 --shard 2/2
refused "a trace without messages" "'atmcast repeat DIR --run 2 --trace control'" chart summary
refused "another shard's run" "belongs to another shard" chart summary --run 1
refused "a run past the last" "from 1 to 1, got '2'" chart run --run 2
refused "signalling that was not kept" "--trace frames" chart run --protocol Q.2931
refused "an unknown protocol" "did you mean 'MARS'?" chart run --protocol MRAS
refused "an unknown node" "did you mean 'mars1'?" chart run --nodes a,mars
refused "times the wrong way round" "--to is before --from" chart run --from 2 --to 1
refused "no time" "--from: " chart run --from soon
refused "a file that is no chart" "ends in .svg" chart run --out run/trace.db

cat >crowd.lua <<'LUA'
local sim = require "atmcast"
local switch, hosts = sim.switch("s"), {}
for i = 1, 25 do hosts[i] = sim.host("h" .. i, switch) end
sim.deploy("mesh", { hosts = hosts })
sim.run_until(5)
hosts[25]:join("224.1.1.1")
sim.run_for(1)
LUA
atmcast run crowd.lua --no-report --out crowd
chart crowd --from 5
expect_match "a crowd shares a lifeline" "*|h25|mars1|6 others" "$(lifelines)"

failure="failed: &lt;/text&gt; it broke (story.lua:17)"
atmcast test story.lua --set fails=true --junit junit.xml
has "a failed test names its chart" "$out" "# chart: results/charts/1-story.svg"
has "in JUnit too" "$(<junit.xml)" "chart: results/charts/1-story.svg"
expect_match "which ends with the failure" "*fault: crash b|*$failure" "$(texts event results/charts/1-story.svg)"
atmcast test story.lua --charts unused
ok "a test that passes writes nothing" test ! -e unused
atmcast test story.lua --set fails=true --charts story.lua/x
has "a chart that cannot be written changes no verdict" "$status $(grep chart: <<<"$out")" "1 # no chart: story.lua/x"

atmcast run story.lua --set fails=true --out run --force
has "the report links a failed run to its chart" "$(<run/report.html)" '<a href="charts/failure-1.svg">'
ok "which is the same" cmp run/charts/failure-1.svg results/charts/1-story.svg
ok "--force has removed the earlier chart" test ! -e run/charts/run-1.svg

cat >fragile.lua <<'LUA'
local sim = require "atmcast"
local host = sim.host("h", sim.switch("s"))
sim.deploy("mesh", { hosts = { host } })
sim.chaos { from = 2, to = 4, kinds = { "cut" } }
for _ = 1, 50 do
  sim.run_for(0.1)
  sim.expect(host.link.up, "the link is up")
end
LUA
atmcast explore fragile.lua --runs 20 --first --out found
has "a finding names its chart" "$out" "chart: found/finding-1.svg"
expect_match "which has its fault and its failure" "fault: cut *failed: the link is up*" \
  "$(texts event found/finding-1.svg)"

# RFC 2149 §5.5: the election, between the fault and MARS_MSERV.
atmcast run "$root/examples/lesson.lua" --set arch=mcs --set story=failover --no-report --out election
chart election --from 20.5 --to 26.001 --nodes mcs2,mcs3
is "the agents' steps stand between the messages" "$(xpath '//g[@class="step"]/text[1]/text() | //text[@class="type"]/text()' |
  awk '!seen[$0]++' | head -5 | paste -sd '|')" "hello missed|candidate|HELLO|voted|elected"
chart election --from 20.5 --to 27 --plain
is "the plain form keeps the takeover, and drops the fields" "$(texts takeover) $(grep -c 'dead_factor\| VC ' c.svg)" "elected 0"
