#!/usr/bin/env bash
# atmcast search, and the study capacity.
source "$(dirname "$0")/_tap.sh"
work_with threshold.lua

search() { atmcast search "$@" --out out --force --no-report; }
said() { tr -s ' \n' ' ' <<<"$out"; }
runs() { sql "$1" 'SELECT run, seed, "limit", n, status, noise FROM results'; }

# RFC 2121 with VCmax = 24. §2: M·N + 2 at a member of a mesh. §6: N + M + 2 at the MARS.
search capacity --set arch=mesh,mcs --set groups=1,3 --set max_vcs=24 --vary members=2..65
is "the cluster sizes of RFC 2121" \
  "$status $(sql out "SELECT max(members) FROM results WHERE status = 'ok' GROUP BY arch, groups" | xargs)" \
  "0 $((24 - 1 - 2)) $((24 - 3 - 2)) $((24 - 2)) $(((24 - 2) / 3))"
has_line "what ran out at a member" "$out" '^mesh +3 +7 +8 fails .*all 24 VCs .* h[0-9]+ - switch'
has_line "and at the MARS" "$out" '^mcs +3 +19 +20 fails .*all 24 VCs .* mars1 - switch'
is "64 values take 6 halvings, 2 ends and 2 checks" \
  "$(sql out 'SELECT max(runs) FROM (SELECT count(*) AS runs FROM results GROUP BY arch, groups)')" 10
search capacity --set arch=mesh --set max_leaves=9 --vary members=2..17
has_line "RFC 2121 §2: ClusterControlVC has a leaf for each member" "$out" '^9 +10 fails .*its 9 leaves'
search capacity --set arch=mesh --set members=6 --set groups=2 --vary max_vcs=4..35 --smallest
has_line "--smallest: 6 members in 2 groups need 2·6 + 2 VCs" "$out" '^14 +13 fails'

both=(threshold.lua --vary n=1..1000 --set "limit=7,300" --seeds 2)
atmcast search "${both[@]}" -j 1 --out one
has_line "each combination has its answer" "$(said)" ' 7 7 8 fails .* 300 300 301 fails'
is "failures on the way are no failure of the search" "$status$err" 0
has "the report has the answers" "$(<one/report.html)" "301 fails"
atmcast search "${both[@]}" -j 7 --out seven --no-report
is "-j changes no run" "$(runs seven)" "$(runs one)"

sql seven 'DELETE FROM runs WHERE run % 48 NOT BETWEEN 1 AND 7; DELETE FROM params WHERE run NOT IN (SELECT run FROM runs);
  DELETE FROM metrics WHERE run NOT IN (SELECT run FROM runs); DELETE FROM samples; DELETE FROM intervals; DELETE FROM violations'
atmcast report seven
has "an interrupted search gives no answer" "$out" "Unfinished"
kept=$(sql seven 'SELECT wall_s FROM runs WHERE run <= 7')
atmcast search "${both[@]}" --out seven --no-report --resume
is "--resume ends as an unbroken search does" "$(runs seven)" "$(runs one)"
is "and repeats no run" "$(sql seven 'SELECT wall_s FROM runs WHERE run <= 7')" "$kept"
refused "--resume with another range" "the search differs" \
  search threshold.lua --vary n=1..999 --set limit=7,300 --seeds 2 --out seven --resume
refused "or more seeds" "the seeds differ" \
  search threshold.lua --vary n=1..1000 --set limit=7,300 --seeds 3 --out seven --resume

atmcast repeat one --out again --no-report
is "repeat searches again" "$status $(runs again)" "0 $(runs one)"
atmcast repeat one --run 5 --trace control --out again --force --no-report
is "or makes one run of it" "$(runs again)" "$(runs one | grep '^5|')"
refused "but none that it did not make" "has no run 48" repeat one --run 48 --out again --force
atmcast repeat one --set limit=41 --out again --force --no-report
has_line "repeat --set searches with a change" "$out" '^41 +42 fails'

search threshold.lua --vary n=1..100 --seeds 3
has "a value holds only with every seed" "$(said)" "5 6 fails with 1 of 3 seeds"
is "also in the manual's query" "$(sql out "$(sed -n '/^SELECT arch, max/{s/members/n/g; s/arch/hole/g; p}' "$root/docs/command-line.md")" | cut -d'|' -f2)" 5
search threshold.lua --vary n=1..100 --set limit=100
has "an answer at the bound" "$status $(said)" "100 At the upper bound"
search threshold.lua --vary n=1..100 --set limit=0
expect_match "none" "1 * none No value that was tried holds*" "$status $(said)"
search threshold.lua --vary n=1..100 --set limit=51 --set hole=50
expect_match "a hole that misleads the halving" "* 51 52 fails*Not monotonic: 50 fails*" "$(said)"
search threshold.lua --vary n=1..100 --set limit=100 --set least=30
expect_match "an outcome that goes the other way" "*Not monotonic*add --smallest*" "$(said)"
search threshold.lua --vary n=1..1e12 --set limit=123456789012
has "a range far beyond a sweep's limit" "$(said)" " 123456789012 123456789013 fails"
search threshold.lua --vary share=0..1
has "a real number gets a hundred steps" "$(said)" " 0.37 0.38 fails"
search threshold.lua --vary wait=10ms..90ms:2ms
has "text takes a range with a unit" "$(said)" " 42ms 44ms fails"

echo 'local sim = require "atmcast" function limit() return 12 end' >prelude.lua
echo 'local sim = require "atmcast" local p = sim.params { n = 1 }
  assert(p.n < 40, "too many") if limit then sim.expect(p.n <= limit(), "n fits") end' >asks.lua
search asks.lua --with prelude.lua --vary n=1..30
has "--with" "$(said)" " 12 13 fails"
search asks.lua --vary n=1..30
has "a scenario that expects nothing" "$status $err" "2 atmcast: asks.lua: no run tested an expectation"
search asks.lua --vary n=1..50
expect_match "an error is not taken for the limit in silence" "2 * 39 40 ends in an error*too many*" "$status $(said)"

echo 'local sim = require "atmcast" local p = sim.params { n = 1, most = sim.sweep { 5, 9 } }
  assert(p.n > 0, "too few") sim.expect(p.n <= p.most, "n fits") sim.record("twice", 2 * p.n)
  sim.plot { name = "twice", x = "n", y = "twice" }' >drawn.lua
atmcast search drawn.lua --vary n=1..1000 --out drawn
is "the report's table has each search's values in ascending order" \
  "$(sed -n '/id="comparison"/,/<\/table>/p' drawn/report.html | grep -oP '^<tr><td>\K\d+</td><td>\d+' | sed 's/<.*>/|/')" \
  "$(sql drawn 'SELECT most, n FROM results ORDER BY most, n')"
has "an axis ends at the last value that holds, 9, and 4% of 9 - 1" "$(<drawn/twice.gp)" "set xrange [0.68:9.32]"
search drawn.lua --vary n=0..4
lacks "an error at the lower end is no reason for --smallest" "$(said)" "--smallest"

refused "no --vary" "needs --vary" search threshold.lua
refused "an unknown parameter" "did you mean 'limit'" search threshold.lua --vary limt=1..5
refused "no range" "expected a range" search threshold.lua --vary n=5
refused "a range of one" "only one value" search threshold.lua --vary n=5..5
refused "a unit on a number" "expected a number" search threshold.lua --vary n=1s..5s
refused "mixed units" "mixes units" search threshold.lua --vary wait=1ms..5s
refused "set and varied" "also in --set" search threshold.lua --vary n=1..5 --set n=3
