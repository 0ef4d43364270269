-- §4.3: a receiver that leaves stops asking, and a guest that asks twice keeps its leaf.
local sim = require "atmcast"
local army = require "_army"

local net = army.build { server = { outsiders = "accept" } }
net.receivers = { net.r1, net.r2 }
net:start(army.narrow)
local scope = { scope = army.narrow_scope }

sim.fault.drop { message = "MC-RX-JOIN", from = net.r3 }
net.r3:join(army.narrow, scope)
sim.run_for(0.5)
net.r3:leave(army.narrow, scope)
sim.run_for(5)
sim.expect_count({ "MC-RX-JOIN", from = net.r3 }, 1)

sim.record_messages { signalling = true }
sim.fault.duplicate { message = "MC-RX-JOIN", to = net.G }
net.r3:join(army.narrow, scope)
sim.run_for(2)
sim.expect_count({ type = { "DROP PARTY", "RELEASE" } }, 0)
table.insert(net.receivers, net.r3)
net:expect_heard_by(net.receivers)
