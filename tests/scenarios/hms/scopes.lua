-- §3: one identifier in two scopes stays apart, even where they overlap.
local sim = require "atmcast"
local army = require "_army"

local net = army.build()
local group, wide_scope = army.narrow, { highest = 3, extent = 1 }
net.top:register_group(group)
net.H:register_group(group)
local both = net:add_user("both", "b")
local staff = net:add_user("staff", "hq", { level = 3 })
net.r1:join(group, { scope = army.narrow_scope })
net.r2:join(group, { scope = wide_scope })
net.r3:join(group, { scope = { highest = 2, extent = 2 } })
both:join(group)
sim.run_for(1)

net.source:send(group, { bytes = 100, count = 1 })
staff:send(group, { bytes = 100, count = 2 })
net.r3:send(group, { bytes = 100, count = 4 })
sim.run_for(2)
sim.expect_equal(net.r1:received(group), 1, "a source with no scope takes the narrowest around it")
sim.expect_equal(net.r2:received(group), 2)
sim.expect_equal(net.r3:received(group), 0)
sim.expect_equal(both:received(group), 3, "a join with no scope hears each that covers the host")
sim.expect_equal(army.user(net.r1):count("other_scope"), 2)
sim.expect_equal(army.user(net.r3):count("reflected"), 4)
net:expect_no_leftovers()
