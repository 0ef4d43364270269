#!/usr/bin/env bash
# A function for the MIS that returns nonsense ends the run with an error that names it.
source "$(dirname "$0")/_tap.sh"
work_with
cp "$root/tests/scenarios/earth/_mlis.lua" .

# check OPTION RESULT ERROR
check() {
  cat >bad.lua <<LUA
local mlis = require "_mlis"
local net, r1 = mlis.stream { mis = { $1 = function() return $2 end } }
mlis.reserve(net, r1)
LUA
  expect_match "$1 returns $2" "*mis1/mis: the result of '$1': $3*status 2" \
    "$(outcome "$ATMCAST" run bad.lua --out out --force --no-report)"
}

check level_generator "{ 2000, 1000 }" "expected rising rates"
check level_generator "{}" "expected from 1 to 8 rates"
check qos_map "{ service = 'ubr' }" "expected 'cbr' or 'vbr'"
check qos_map "{ service = 'cbr' }" "'cbr' takes a 'pcr'"
check policy nil "expected true or false"
