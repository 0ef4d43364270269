-- RFC 2149 §5.5.1: dead standbys count against a candidate, so a working MCS is never elected.
local sim = require "atmcast"

local p = sim.params { repair = sim.sweep { false, true } }
local group = "224.1.1.1"

local switch = sim.switch "s"
local sender, receiver = sim.host("sender", switch), sim.host("receiver", switch)
local servers = sim.deploy("mcs", {
  hosts = { sender, receiver },
  groups = { group },
  mcs = 3,
  options = { mcs = { majority = not p.repair } },
})
receiver:join(group)
sim.run_until(2)
sender:send(group, { bytes = 100, interval = 1 })

sim.fault.crash(servers.mcs[3])
sim.run_until(30.5)
sim.fault.hang(servers.mcs[1])
local before = receiver:received(group)
sim.run_until "10min"

sim.expect_equal(receiver:received(group) > before, p.repair, "only with the repair does it resume")
