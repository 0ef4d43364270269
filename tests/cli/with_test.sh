#!/usr/bin/env bash
# --with: an architecture in Lua in the bundled studies, in traces and in findings.
source "$(dirname "$0")/_tap.sh"
cd "$work" || exit

example=(--with architectures/shared_mcs)

atmcast run compare "${example[@]}" --set arch=mcs,shared_mcs --set members=6 --set churn=1 \
  --set rate=10 --out both
is "compare runs the example" "$status$err" 0
is "whose three servers have two of six senders each, and a tree" \
  "$(sql both "SELECT arch, server_vcs FROM results" | xargs)" "mcs|7 shared_mcs|3"
has "and plots it beside the MCS" "$(<both/server-vcs.csv)" shared_mcs
atmcast chart both --run 2 --protocol listed --to 30 --out chart.svg
has "a chart picks its messages by name, and shows their text" "$(<chart.svg)" "LISTED 224.1.1.1"

small=(--set arch=shared_mcs --set members=3 --set fault=hang --set senders=2 --no-report)
atmcast run failover "${example[@]}" "${small[@]}" --out failover
is "failover runs it, and finds three unanswered reports" \
  "$status $(sql failover "SELECT failover_detection_s BETWEEN 2.9 AND 4.1 FROM results")" "0 1"
refused "and lists its roles" "role is 'mars', not one of: mcs" \
  run failover "${example[@]}" "${small[@]}" --set role=mars --out role

atmcast explore chaos "${example[@]}" --set arch=shared_mcs --runs 4 --out chaos
expect_match "it survives a short exploration" "0 0 findings in 4 runs*" "$status $out"
atmcast describe shared_mcs "${example[@]}"
has_line "describe shows its options" "$out" "servers .* how many"

# A protocol that says HELLO only once, in two files and a module.

mkdir own
echo 'return "HELLO"' >own/word.lua
echo 'Word = require "word"' >own/first.lua
cat >own/once.lua <<'LUA'
local sim = require "atmcast"
sim.architecture("once", function(options, centre)
  local heard
  local server = sim.host("server", centre):add("lua", {
    server = true,
    classify = function(octets) return octets end,
    on_frame = function() heard = true end,
  })
  options.hosts[1]:add("lua", {
    on_start = function(agent) agent:call(server, { role = "control" }) end,
    on_ack = function(vc) sim.at(5, function() vc:send(Word) end) end,
  })
  sim.at(20, function() sim.expect(heard, "the server has heard " .. Word) end)
  return { server = { server.host } }
end)
LUA
cat >study.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { chaos = false, never = "HELLO" }
sim.deploy("once", { hosts = { sim.host("h", sim.switch "s") } })
if p.chaos then sim.chaos { from = 1, to = 10, kinds = { "drop" } } end
sim.run_until(30)
sim.expect_never { type = p.never, since = 6 }
LUA
with=(--with own/first.lua --with own/once.lua)
run=(run study.lua --seeds 2 --no-report)

atmcast test study.lua "${with[@]}"
is "test takes several files, in order" "$status$err" 0
atmcast run study.lua "${with[@]}" --set never=HELO --no-report --out typo
has "a type that no agent lists or sends is warned of" "$err" "no message had the type 'HELO'"

atmcast "${run[@]}" "${with[@]}" --out whole
has "the trace's command names them" "$(sql whole "SELECT value FROM sweep")" "${with[*]}"
atmcast "${run[@]}" "${with[@]}" --out part1 --shard 1/2
cp -r own moved
atmcast "${run[@]}" --with own/first.lua --with moved/once.lua --out part2 --shard 2/2
atmcast "${run[@]}" "${with[@]}" --out whole --resume
is "--resume takes the same files" "$status$err" 0
echo '-- nothing' >more.lua
refused "but no more" "--with more.lua is new" \
  "${run[@]}" "${with[@]}" --with more.lua --out whole --resume
refused "and no fewer" "--with own/once.lua is missing" \
  "${run[@]}" --with own/first.lua --out whole --resume
atmcast explore study.lua "${with[@]}" --set chaos=true --runs 40 --first --out found
is "the explorer drops the one message" "$status $(grep -c 'sim.fault.drop' found/finding-1.lua)" "1 1"

echo '-- changed' >>own/once.lua
refused "--resume notices a change" "own/once.lua of --with differs" \
  "${run[@]}" "${with[@]}" --out whole --resume
atmcast "${run[@]}" "${with[@]}" --out changed --shard 2/2
refused "and so does merge" "own/once.lua of --with differs" merge part1 changed --out mixed

rm -r own moved
atmcast merge part1 part2 --out merged --no-report
is "merge needs no file, and minds no move" "$(contents merged)" "$(contents whole)"
atmcast repeat merged --out again --no-report
has "nor does repeat" "$status $out" "equal to the original's: 2 of 2"
atmcast test found/finding-1.lua
expect_match "nor a finding" "1 *the server has heard HELLO*" "$status $out"

# Bad input.

refused "a missing file" "--with: gone.lua: " run study.lua --with gone.lua
refused "a file given twice" "more.lua is given twice" run study.lua --with more.lua --with more.lua
refused "the scenario" "study.lua is the scenario itself" run study.lua --with study.lua
refused "no file at all" "unknown architecture 'once'" run study.lua --out none
printf '\nlocal = 1\n' >bad.lua
refused "a syntax error has its place" "bad.lua:2: " explore chaos --with bad.lua
echo 'require("atmcast").params { n = 1 }' >bad.lua
refused "parameters" "bad.lua:1: sim.params: only the scenario" run compare --with bad.lua
echo 'require("atmcast").run_for(1)' >bad.lua
refused "time" "bad.lua:1: sim.run_for: only the scenario" run compare --with bad.lua
echo 'require("atmcast").architecture("once", function() error("broken") end)' >bad.lua
refused "an error in deploying names both places" "bad.lua:1: broken (called from study.lua:3)" \
  run study.lua --with bad.lua --out broken
