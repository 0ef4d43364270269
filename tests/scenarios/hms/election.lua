-- §4.1: the best candidate is elected, the next succeeds it, and one that returns does not displace
-- its successor. Groups registered while running are handed on.
local sim = require "atmcast"
local army = require "_army"

local switch, candidates = sim.switch("s"), {}
for priority = 1, 3 do
  local host = sim.host("c" .. priority, switch)
  candidates[priority] = host:add("hms_server", { unit = 7, priority = priority })
end
local function roles()
  local list = {}
  for i, candidate in ipairs(candidates) do
    list[i] = candidate.host.link.up and candidate:status().role or "down"
  end
  return table.concat(list, " ")
end

sim.run_for(army.election_time - 0.01)
sim.expect_equal(roles(), "standby standby candidate")
sim.run_for(1)
sim.expect_equal(roles(), "standby standby active")
candidates[3]:register_group("224.5.5.5")
sim.run_for(0.1)

local crash = sim.fault.crash(candidates[3].host)
sim.run_for(army.election_time + 0.3)
sim.expect_equal(roles(), "standby active down")
sim.expect_equal(candidates[2]:status().groups[1].group, "224.5.5.5")

crash:clear()
sim.run_for(20)
sim.expect_equal(roles(), "standby active standby")
sim.expect_equal(candidates[2]:count("resigned"), 0)
sim.expect_equal(#sim.vcs {}, 1, "only the server calls its standbys")
