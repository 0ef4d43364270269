#!/usr/bin/env bash
# atmcast run: sweeps, seeds, the summary, and where results go.
source "$(dirname "$0")/_tap.sh"
work_with numbers.lua

atmcast run numbers.lua --seeds 3 --out three
is "a sweep succeeds in silence" "$status$err" 0
is "runs count through each combination's seeds" "$(sql three 'SELECT run, kind, seed, height FROM results' | xargs)" \
  "1|low|1|1 2|low|2|2 3|low|3|3 4|high|1|10 5|high|2|20 6|high|3|30"
# 1, 2, 3 have a deviation of 1, and t is 4.303 for two degrees of freedom: 4.303 / √3 = 2.48.
has_line "the summary has means and 95% intervals" "$out" '^low +2\.0 ± 2\.5$'
has "the report has paired differences: 9, 18, 27" "$(<three/report.html)" "+18 ± 22"

atmcast run numbers.lua --seeds 5 --set failing_seed=5 --no-report --out five
is "a failed expectation gives status 1" "$status" 1
has_line "a failed run is shown and not averaged, and NULL is counted" "$out" \
  '^low +4 ok, 1 failed +2\.5 ± 2\.1$'
has "also in what is the same in every row" "$out" "wait = 2.0 ± 2.5 ms (1 never)"
is "the failure is told once, with place and time" "$(grep -c '^numbers.lua:9: at 0s: the seed is' <<<"$err")" 1
has "with its command" "$err" "atmcast run numbers.lua --set failing_seed=5 --set kind=low --seed 5"
is "--no-report leaves only the trace" "$(ls -A five)" trace.db

atmcast run numbers.lua --set kind=low --seed 9223372036854775807 --seeds 2 --no-report --out big
atmcast run numbers.lua --set kind=low --seed 18446744073709551615 --no-report --out last
is "seeds keep all 64 bits" "$(sql big 'SELECT seed FROM runs' | xargs) $(sql last 'SELECT seed FROM runs')" \
  "9223372036854775807 9223372036854775808 18446744073709551615"

atmcast run numbers.lua --no-report
first=$(readlink results/numbers/latest)
atmcast run numbers.lua --no-report --seed 2
is "latest moves to the newer results" "$(sql results/numbers/latest 'SELECT DISTINCT seed FROM runs')" 2
is "and the older stay" "$(sql "results/numbers/$first" 'SELECT DISTINCT seed FROM runs')" 1

refused "earlier results are not replaced unasked" "--force" run numbers.lua --out three
echo mine >three/notes.txt
atmcast run numbers.lua --out three --force --no-report
is "--force replaces them" "$(sql three 'SELECT count(*) FROM runs')" 2
is "with their report, but not a user's files" "$(echo three/*)" "three/notes.txt three/trace.db"

cat >talk.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { n = sim.sweep { 1, 2, 3 } }
sim.topology.load("bare.gml")
for _ = 1, p.n == 1 and 2e6 or 0 do end
print("this is", p.n)
LUA
echo 'graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]' >bare.gml
atmcast run talk.lua -j3 --no-report --out talk
is "what runs print comes in their order" "$(head -3 <<<"$out" | xargs)" "this is 1 this is 2 this is 3"
is "a warning comes once a sweep" "$(grep -c warning <<<"$err")" 1

capture script -qec "$(printf %q "$ATMCAST") run talk.lua -j1 --no-report --out terminal" /dev/null
has_line "a terminal gets a progress bar" "$out" '\[[#.]+\] [0-3]/3 runs'

cat >idle.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { load = sim.sweep { 1, 2 }, size = sim.sweep { 1, 2, 3 }, drawn = false }
sim.record("size", p.size == 3 and 1 or 0)
sim.record("luck", p.drawn and sim.random("luck"):uniform(0, 1) or 0)
LUA
atmcast run idle.lua --seeds 2 --no-report --out idle
has "a parameter that is never read is noted" "$out" "The parameter 'load' changed no fingerprint"
lacks "but not one that matters at one value" "$out" "The parameter 'size'"
has "so are seeds that change nothing" "$out" "The seeds changed nothing"
atmcast run idle.lua --seeds 2 --set drawn=true --no-report --out drawn
lacks "but not those that do" "$out" "The seeds changed nothing"

echo 'require("atmcast").sample_every "1ns" require("atmcast").run_for(60)' >sampled.lua
refused "absurd sampling" "one sample every 1ns makes 6e+10 samples" run sampled.lua --out sampled

echo 'for i = 1, 2000 do require("atmcast").record("m" .. i, i) end' >wide.lua
atmcast run wide.lua --no-report --out wide
is "the view of results says how many columns it leaves out" "$(sql wide 'SELECT left_out FROM results')" \
  "$(sql wide 'SELECT count(*) + 4 - 1900 FROM metrics') columns do not fit; see the tables params and metrics"
