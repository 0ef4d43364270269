#!/usr/bin/env bash
# atmcast test: TAP, JUnit, and what a failure says.
source "$(dirname "$0")/_tap.sh"
work_with

mkdir -p suite/deeper
cat >suite/deeper/sweep.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { n = sim.sweep { 1, 2 } }
print("not ok 9 - a line that looks like TAP")
sim.expect(p.n < require("_limit"), "n is small")
LUA
echo 'return 3' >suite/deeper/_limit.lua
echo 'require("atmcast").expect(true, "fine")' >suite/alone.lua

atmcast test suite
is "folders are searched, modules skipped, and each combination is a test" "$status $(grep -v '^#' <<<"$out")" \
  "0 TAP version 13
1..3
ok 1 - suite/alone.lua
ok 2 - suite/deeper/sweep.lua n=1
ok 3 - suite/deeper/sweep.lua n=2"
ok "it writes no results" test ! -e results

cat >lossy.lua <<'LUA'
local sim = require "atmcast"
local switch = sim.switch "s"
local a, b = sim.host("a", switch), sim.host("b", switch)
sim.deploy("mesh", { hosts = { a, b } })
sim.run_until(5)
b:join("224.1.1.7")
sim.fault.hang(a)
a:send("224.1.1.7", { interval = 1, count = 3 })
sim.run_for(5)
sim.expect_equal(b:received("224.1.1.7"), 3)
LUA
atmcast test lossy.lua
has "a failure's losses name their group" "$out" "b missed 3 of a's packets to 224.1.1.7, 5s to 7s"

cat >failing.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { arch = sim.sweep { "mesh", "mcs" } }
local host = sim.host("h1", sim.switch("s"))
sim.deploy(p.arch, { hosts = { host }, groups = { "224.1.1.1" } })
sim.run_until(2.5)
sim.expect(p.arch == "mesh", "only a mesh will do")
LUA
echo 'require("atmcast").run_for(1)' >idle.lua
atmcast test failing.lua idle.lua -j 1 --junit reports/junit.xml
is "failures give status 1" "$status $(grep -c '^not ok' <<<"$out")" "1 2"
has "a failure has file, line and simulated time" "$out" "# failing.lua:6: at 2.5s: only a mesh will do"
has_line "and the last messages" "$out" '^# .*MARS_JOIN h1'
has "a file that checks nothing is reported" "$out" "idle.lua checks nothing"
is "JUnit counts the same" \
  "$(xmllint --xpath 'concat(count(//testcase), count(//failure), //testsuite/@failures)' reports/junit.xml)" 322
printed=$out
atmcast test failing.lua idle.lua -j 3
is "-j changes no output" "$out" "$printed"
eval "$(sed -n 's/^# repeat with: //p' <<<"$out" | head -1) --no-report"
has "the printed command repeats the failure" "$status $err" "1 failing.lua:6: at 2.5s"

echo 'this is no Lua' >broken.lua
atmcast test broken.lua suite/alone.lua --junit junit.xml
is "a broken file gives status 2, and the others run" "$status $(grep -c '^ok 2' <<<"$out")" "2 1"
has "it is an error in JUnit" "$(xmllint --xpath 'string(//error/@message)' junit.xml)" "broken.lua:1:"

mkdir empty
refused "a folder with no tests" "no test files" test empty
refused "a path that does not exist" "absent" test suite absent
refused "a scenario in the place of the JUnit file" "expected the XML file" test --junit idle.lua suite
