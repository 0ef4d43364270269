#!/usr/bin/env bash
# atmcast explore: the tutorial, findings as files, shrinking, Ctrl-C, and each architecture.
source "$(dirname "$0")/_tap.sh"
cd "$work" || exit

# explore FOLDER SCENARIO [FLAG…]
explore() { atmcast explore "${@:2}" --out "$1" --force; }

# The kinds of the last exploration's findings, in one line.
kinds() { sed -nE 's/^[^ ]*finding-[0-9]+\.lua: (.*) under .*/\1/p' <<<"$out" | sort | xargs; }

# All that an exploration wrote, but its speed and its folder's name, which a replay's tables pack.
written() { sed -E "/\"part-tables\"/d; s/ \([0-9.]+ s, .*//; s|$1/||" "$1"/*; }

# Silent cuts.

explore silent "$root/tests/cli/fixtures/unnoticed.lua" --runs 60
has "chaos draws silent cuts, and a finding keeps the silence that it needs" "$out" "{ silent = true,"
explore loud "$root/tests/cli/fixtures/unnoticed.lua" --runs 60 --set silent=false
is "but only if it is asked to" "$status" 0

# Explored runs keep no metrics, fingerprint or messages until a scenario is seen to read them.

cat >reader.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { reads = "messages", always = false }
local switch = sim.switch "s"
local sender, receiver = sim.host("sender", switch), sim.host("receiver", switch)
sim.deploy("mesh", { hosts = { sender, receiver } })
receiver:join("224.1.1.1")
sim.at(5.5, function() sender:send("224.1.1.1", { bytes = 40, interval = 1, count = 10 }) end)
sim.chaos { from = 10, to = 15, kinds = { "cut" }, targets = { receiver.link } }
sim.at(20, function()
  if p.always or receiver:received("224.1.1.1") < 10 then
    local is_metric = p.reads == "metric"
    local is_read, got = pcall(sim[p.reads], is_metric and "control_messages" or nil)
    assert(is_read and (is_metric and got or #got) > 0 or p.reads == "losses" and p.always)
    sim.sometimes("it is read", true)
  end
end)
sim.run_until(21)
LUA
for reads in messages fingerprint metric losses; do
  for always in true false; do
    explore reader reader.lua --runs 8 --set reads=$reads --set always=$always
    expect_match "an explored run can read its $reads (always: $always)" \
      "0 0 findings in 8 runs*it is read*" "$status $out"
  done
done

# Most runs wait only for what their own faults have started. That must hide and invent nothing.

cat >hasty.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { case = "plain" }
local switch = sim.switch "s"
local sender, receiver = sim.host("sender", switch), sim.host("receiver", switch)
local mars = sim.deploy("mesh", { hosts = { sender, receiver }, repairs = true }).mars[1]
receiver:join("224.1.1.1")
sim.at(5, function() sender:send("224.1.1.1", { bytes = 40, interval = 1 }) end)
sim.chaos { from = 10, to = 15, kinds = { "duplicate" } }

-- Nothing may be left of the run before.
sim.expect(not LEFT and not string.left and not rawget(sim, "left"))
LEFT, string.left = true, true
rawset(sim, "left", true)

if p.case == "lost_mars" then
  sim.at(20, function() sim.fault.hang(mars, { duration = "6min" }) end)
elseif p.case == "late_check" then
  sim.at("9min", function() sim.expect(sim.seed == 1, "the late check") end)
end
sim.run_until(30)
sim.expect_converged()

-- Noticing a silent MARS takes 4 min. The worst case has that thrice, and more.
local is_early = sim.now() < 12 * 60
if p.case == "plain" then
  sim.sometimes("early", is_early)
  sim.sometimes("late", not is_early)
  sim.expect(sim.now() > 15 + 4 * 60)
elseif p.case == "lost_mars" then
  sim.sometimes("it waits out the grace", sim.now() > 20 + 6 * 60 + 5 * 60)
elseif p.case == "needs_time" then
  sim.expect(not is_early)
end
LUA
explore hasty hasty.lua --runs 64
expect_match "some runs are judged early, and some late" "0 0 findings in 64 runs*" "$status $out"
explore hasty hasty.lua --runs 8 --set case=lost_mars
expect_match "one whose MARS was lost waits longer" "0 *it waits out the grace*8*" "$status $out"
explore hasty hasty.lua --runs 8 --set case=needs_time
is "what fails only for being early is no finding" "$status" 0
explore hasty hasty.lua --runs 4 --set case=late_check
expect_match "a timer of the scenario is waited for" "1 *the late check*first in run 2*" "$status $out"

# The tutorial.

explore flawed tutorial/registry --runs 70 -j 1
is "the tutorial's protocol has two flaws" "$status $(kinds)" "1 all_listed none_twice"
is "each takes one fault" "$(grep -c 'shrunk to 1 fault$' <<<"$out")" 2
explore parallel tutorial/registry --runs 70 -j 2
is "the findings are the same at -j 1 and -j 2" "$(written parallel)" "$(written flawed)"

explore fixed tutorial/registry --runs 30 --set forget=true
is "the first fix leaves the other flaw" "$status $(kinds)" "1 all_listed"
explore fixed tutorial/registry --runs 70 --set forget=true --set call_again=true
expect_match "both fixes leave none" "0 0 findings in 70 runs*" "$status $out"
ok "--force removes the earlier findings" test ! -e fixed/finding-1.lua
refused "without it they stay" "give --force" explore tutorial/registry --out flawed

# A failed sim.expect, in a scenario that reads a module beside it.

mkdir study elsewhere
echo 'return { due = 10 }' >study/limits.lua
cat >study/stream.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { group = "224.1.1.1" }
local switch = sim.switch "s"
local sender, receiver = sim.host("sender", switch), sim.host("receiver", switch)
sim.deploy("mesh", { hosts = { sender, receiver } })
receiver:join(p.group)
sim.run_until(5.5)
sender:send(p.group, { bytes = 40, interval = 1, count = 10 })
sim.chaos { from = 10, to = 15, kinds = { "cut" }, targets = { receiver.link } }
sim.run_until(20)
local got = receiver:received(p.group)
sim.expect(got == require("limits").due, got .. " packets of " .. p.group .. " came")
LUA
explore stream study/stream.lua --runs 8 --seed 7 --set group=224.7.7.7
is "a failed sim.expect is a finding" "$status $(kinds)" "1 the expectation at stream.lua:12"
is "it is shrunk to one explicit fault" "$(grep -c 'sim\.fault\.cut(' stream/finding-1.lua)" 1
lacks "and no chaos" "$(<stream/finding-1.lua)" "sim.chaos"
has "which costs only one packet" "$out" "9 packets of 224.7.7.7 came"

sed '/^sim.chaos/d' study/stream.lua >study/calm.lua
refused "a scenario without sim.chaos says what to add" "add a line such as sim.chaos {" \
  explore study/calm.lua --out calm

mv stream/finding-1.lua elsewhere/bug.lua
rm -r study
cd elsewhere || exit
atmcast run bug.lua --no-report --out run
is "a finding fails from another folder, without its scenario" "$status" 1
has "and in the same way" "$(sql run 'SELECT message FROM violations')" "9 packets of 224.7.7.7 came"
cd .. || exit

# Ctrl-C.

"$ATMCAST" explore tutorial/registry --for 1min -j 1 --out stopped >stopped.txt 2>&1 &
background=$!
await test -f stopped/finding-1.lua
kill -INT "$background"
wait "$background"
is "Ctrl-C ends it with 130" $? 130
background=
has_line "after the summary" "$(<stopped/exploration.txt)" '^[12] findings? in [0-9]+ runs'
atmcast test stopped/finding-1.lua
is "and the finding is whole" "$status" 1

# Each architecture keeps its promise.

for architecture in $("$ATMCAST" describe architectures | awk 'NR > 1 && /^[a-z_]+( |$)/ { print $1 }'); do
  scenario=(chaos --set "arch=$architecture" --set "backups=true,false" --runs 12)
  [[ $architecture != mrouter ]] || scenario=(chaos_routed --runs 4)
  explore sound "${scenario[@]}" --set repairs=true --seed 2022
  expect_match "$architecture survives a short exploration" "0 0 findings in *" "$status $out"
done
