-- A receiver is told that its scope has no session, and waits to be called. Its server then leaves
-- the scope, which nobody tells it, and yet it hears the next session.
local sim = require "atmcast"
local army = require "_army"

local net = army.build { server = { outsiders = "accept" } }
net.r2:join(army.narrow, { scope = army.narrow_scope })
sim.run_for(1)
sim.expect_equal(army.user(net.r2):count("rx_no_session"), 1)

net.m2:set_parent(net.H)
sim.run_for(1)
net.source:send(army.narrow, { bytes = 100, interval = 1 })
sim.run_for(army.recovery_period + 4 * army.request_interval)
sim.expect(net.r2:received(army.narrow) > 0, "it asks again, and becomes a guest")
