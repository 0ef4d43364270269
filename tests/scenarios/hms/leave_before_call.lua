-- A receiver leaves while the call that it asked for is on its way, and is no guest afterwards.
local sim = require "atmcast"
local army = require "_army"

local net = army.build { server = { outsiders = "accept" } }
net.source:send(army.narrow, { bytes = 100, interval = 0.1 })
sim.run_for(2)

net.r3:join(army.narrow, { scope = army.narrow_scope })
sim.run_for "10ms"
sim.expect_equal(net.G:count("guest_added"), 1)
sim.expect_equal(#army.user(net.r3):status().hearing, 0, "the call has yet to come")
net.r3:leave(army.narrow)
sim.run_for(3)
sim.expect_equal(net.G:status().sessions[1].guests, 0)
sim.expect_equal(#sim.vcs { role = "data", leaf = net.r3 }, 0)
