#!/usr/bin/env bash
# What the report and the terminal say was found, and their tables, for results that are made up.
source "$(dirname "$0")/_tap.sh"
work_with contest.lua

# The sentences about a metric in a folder's report, on one line.
found() { sed -n "/^<dt>.*>$2</,/<\/dd>/p" "$1/report.html" | tail -n +2 | sed 's/<[^>]*>//g' | xargs; }

atmcast run contest.lua --seeds 4 --out four
is "the sweep runs" "$status$err" 0
is "a winner, by how much, and the highest" "$(found four Winner)" \
  "At every value of n: mcs is lowest, 50% below the next (at 8: 80, against 160 for hms). mesh is highest throughout (at 8: 240)."
is "a tie" "$(found four Tie)" \
  "At every value of n: mcs and hms are equal and lowest, 75% below the next (at 8: 2, against 8 for mesh)."
is "a crossover: n² passes 3n at 3, in whatever order n was given" "$(found four Crossing)" \
  "At n = 1 and 2: mesh is lowest, 33% to 67% below the next (at 2: 4 s, against 6 s for mcs). \
At n = 4 and 8: mcs is lowest, 25% to 62% below the next (at 8: 24 s, against 64 s for mesh). \
hms is highest throughout (at 8: 100 s). The order changes between n = 2 and 4: mcs falls below mesh."
is "a difference of 1 ± 1.84 names no winner" "$(found four Doubt)" \
  "At every value of n: the intervals cannot tell which of mesh and mcs is lowest (at 8: 10 for mesh, against 11 for mcs)."
has "nor an order behind the winner" "$(found four 'Runners up')" \
  "The intervals cannot tell mcs from hms at every value of n."
has "noise that all share hides no difference" "$(found four Paired)" "mcs is lowest, 0.98% below the next"
is "one that never ends is not lowest, whatever its other runs took" "$(found four Wait)" \
  "At every value of n: hms is lowest, 33% below the next (at 8: 2 s, against 3 s for mesh). \
mcs is highest throughout (at 8: never in 1 of 4 runs)."
has "the terminal says the same" "$out" "The order changes between n = 2 and 4: mcs falls below mesh."
is "the report has the findings, then the plots, then the tables" \
  "$(grep -o '<h2 id="[a-z]*' four/report.html | head -3 | cut -d'"' -f2 | xargs)" "found plots comparison"

has_line "columns have words and units" "$out" '^Architecture +n +Winner +Tie +\(s\) '
has "also in the report, above their names" "$(<four/report.html)" "Crossing (s)<small>crossing_<wbr>s</small>"
is "an exact value has no interval" "$(grep -cE '± 0(\.0*)?([^.0-9]|$)' - four/report.html <<<"$out" | cut -d: -f2 | xargs)" "0 0"
is "a constant is said once" "$(grep -i steady <<<"$out")" "The same in every row: steady = 7."
lacks "and so is the count of runs" "$out" " 4 ok"

# With 16 seeds the margin is 2.131 * 1.033 / 4 = 0.55.
atmcast run contest.lua --seeds 16 --set n=2 --set arch=mesh,mcs --out many
is "more seeds settle a doubt" "$(found many Doubt)" "mesh is lowest, 9.1% below the next (10, against 11 for mcs)."

atmcast run contest.lua --set n=2 --out one
has "one seed is said to prove nothing" "$(<one/report.html)" "With one seed there are no intervals"

cat >cases.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { way = sim.sweep { "up", "down" }, n = sim.sweep { 1, 2, 3, 4 }, sign = sim.sweep { 1, -1 } }
local fails = p.way == "up" and p.n == 4
sim.expect(not fails, "it ends")
sim.record("height", p.sign * (p.way == "up" and p.n or 4 - p.n))
sim.record("large", 12345 + sim.seed / 10 + p.n)
sim.plot { name = "height", x = "n", y = "height", by = "way" }
LUA
atmcast run cases.lua --seeds 2 --out cases
is "each case apart, with a tie at the crossing and a failed run" "$(found cases Height)" \
  "With sign = 1: At n = 1: up is lowest, 67% below the next (1, against 3 for down). At n = 2: up and down are equal (2). \
At n = 3: down is lowest, 67% below the next (1, against 3 for up). At n = 4: only down has a value (0). \
The order changes between n = 1 and 3: down falls below up."
has "values below 0 get no percentage" "$out" "At n = 1: down is lowest (-3, against -1 for up)."
has "a small interval is not rounded to 0: 12.706 * 0.05" "$out" " ± 0.6"

sed -i 's/y = "height"/y = "large"/; s/+ p.n)/+ #p.way \/ 100)/' cases.lua
atmcast run cases.lua --set n=1 --set sign=1 --out close
has "values that differ are shown to differ" "$(found close Large)" "(12345.12, against 12345.14 for down)"
sed -i 's/"large"/"large_s"/; s/12345 + .*/p.way == "up" and 0.99996 or 1.00004)/' cases.lua
atmcast run cases.lua --set n=1 --set sign=1 --out edge
has "also where their units would differ" "$(found edge Large)" "(0.99996 s, against 1.00004 s for down)"

cat >gaps.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { way = sim.sweep { "a", "b", "c", "d" }, n = sim.sweep { 1, 2, 3 }, gaps = true }
sim.expect(not (p.way == "a" and sim.seed == 1), "a seed")
sim.expect(not (p.gaps and (p.n == 3 or p.n == 1 and p.way == "a")), "all seeds")
sim.record("cost", ({ a = 10, b = 20, c = 25, d = 30 })[p.way] + (sim.seed == 1 and 900 or 0))
sim.record("steady", 7)
sim.record("endless", nil)
sim.plot { name = "cost", x = "n", y = "cost", by = "way" }
LUA
atmcast run gaps.lua --seeds 3 --out gaps
is "what has no value is named, and a lead is of the seeds that both have" "$(found gaps Cost)" \
  "At n = 1: a has no value, and of the others b is lowest, 1.5% below the next (320, against 325 for c). \
At n = 2: a is lowest, 50% below the next (10, against 20 for b, in the 2 seeds that both have). \
d is highest of those that have a value (at 2: 330). At 1 of the 3 values of n, no run has a value."
atmcast run gaps.lua --seeds 3 --set gaps=false --out uneven --no-report
has_line "a constant is said once, though rows have different numbers of runs" "$out" \
  "^The same in every row: (steady = 7; endless = never|endless = never; steady = 7)\.$"
