-- Every user in scope gets the packets, unless servers prune to those that have joined.
local sim = require "atmcast"
local army = require "_army"

local p = sim.params { prune = sim.sweep { false, true } }
local net = army.build { server = { prune = p.prune } }
net.receivers = { net.r1 }
net:start(army.wide)
sim.expect_equal(sim.metric("unwanted"), p.prune and 0 or 2 * net.flow.sent, "at r2 and r3")
sim.expect_equal(#sim.vcs { role = "data", leaf = net.H }, p.prune and 0 or 1)

net.r3:join("224.1.1.0", { through = "224.1.1.9" })
table.insert(net.receivers, net.r3)
sim.run_for(1)
net:expect_whole()

net.r3:leave("224.1.1.0", { through = "224.1.1.9" })
sim.run_for(1)
sim.expect_equal(#sim.vcs { role = "data", leaf = net.H }, p.prune and 0 or 1)
net:expect_heard_by { net.r1 }
net:expect_no_leftovers()
