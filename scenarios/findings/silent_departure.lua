-- RFC 2022 §6.1.2: senders are not told that the MARS has removed a member.
local sim = require "atmcast"

local p = sim.params { repair = sim.sweep { false, true } }
local group = "224.1.1.1"

local switch = sim.switch "s"
local sender, receiver = sim.host("sender", switch), sim.host("receiver", switch)
sim.deploy("mesh", {
  hosts = { sender, receiver },
  options = { mars_server = { announce_departures = p.repair } },
})
receiver:join(group)
sim.run_until(2)
sender:send(group, { bytes = 100, interval = 1 })
sim.run_until(5.5)

receiver:agent("mars_client"):deregister()
receiver:leave(group)
sim.run_until "10min"

sim.expect_equal(sim.metric "unwanted" == 0, p.repair, "only with the repair do the packets stop")
