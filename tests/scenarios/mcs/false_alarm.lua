-- RFC 2149 §5.5.1: a standby that alone misses HELLOs gets no vote, and gives way to the next HELLO.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { missed = sim.sweep { 4, 8 } }
local net = cluster.deploy("mcs", 1, { mcs = 3 })
local second, third = net.mcses[2], net.mcses[3]
sim.run_for(0.5)
sim.fault.drop { message = "HELLO", to = net.mcs_hosts[2], count = p.missed }
sim.run_for(20)

sim.expect_equal({ second:count "candidate", third:count "voted" }, { 1, 0 })
sim.expect_equal(second:count(p.missed == 4 and "withdrew" or "defeated"), 1)
sim.expect(third:count "hello_ignored" > 0, "the third ignores who is not its candidate")
sim.expect_equal({ second:status().role, net.mars:count "served" }, { "standby", 1 })
