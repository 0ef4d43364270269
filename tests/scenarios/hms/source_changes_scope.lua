-- §3: a source sends in the scope of its join, and moves its session when that changes.
local sim = require "atmcast"
local army = require "_army"

local net = army.build():start(army.wide)
net.source:join("224.3.3.3", { scope = { highest = 1, extent = 1 } })
sim.run_for(2)
net:expect_heard_by(net.receivers, "after a join of another group")

net.source:join(army.wide, { scope = army.narrow_scope })
net.G:register_group(army.wide)
sim.run_for(10)
sim.expect_count({ "MC-LEAVE", from = net.source }, 1)
net:expect_heard_by({ net.r1, net.r2 })
