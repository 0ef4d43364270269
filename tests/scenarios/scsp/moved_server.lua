-- A server that moves is lost to its peers and clients, who turn to the other. It is no bad input.
local sim = require "atmcast"
local p = sim.params { arch = sim.sweep { "mesh", "earth" } }
local group, switches = "224.1.1.1", sim.topology.line { n = 2 }
local sender, receiver = sim.host("a", switches[1]), sim.host("b", switches[2])
local hosts = { sender, receiver }
local servers = sim.deploy(p.arch, { hosts = hosts, mars = 2, mis = 2, sync = "scsp" })
sim.run_until(10)

local first = servers.mars[1] or servers.mis[1]
first:move(switches[2])
sim.run_for("3min")
receiver:join(group)
sim.run_for(1)
sender:send(group)
sim.run_for(1)
sim.expect_equal(receiver:received(group), 1)
