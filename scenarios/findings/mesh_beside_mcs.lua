-- RFC 2022 §5.4.1 and §7.4: members join a new MARS before their MCS serves, so a mesh forms too.
local sim = require "atmcast"

local p = sim.params { repair = sim.sweep { false, true } }
local group = "224.1.1.1"

local switch = sim.switch "s"
local sender, receiver = sim.host("sender", switch), sim.host("receiver", switch)
local slow = { reconnect_min = 10, rejoin_min = 10 }
local quick = { reconnect_max = 1, rejoin_min = "1ms", rejoin_max = "1ms" }
local servers = sim.deploy("mcs", {
  hosts = { sender, receiver },
  groups = { group },
  mars = 2,
  options = { mcs = p.repair and quick or slow },
})
receiver:join(group)
sim.run_until(2)
sender:send(group, { bytes = 100, interval = "100ms" })
sim.run_until(10)

sim.fault.crash(servers.mars[1])
sim.run_until(60)
sim.expect_equal(sim.metric "duplicates" == 0, p.repair, "only the repair prevents duplicates")
