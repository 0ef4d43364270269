-- A source's first packets wait for its call, as many as its queue holds and not for ever.
local sim = require "atmcast"
local army = require "_army"

local net = army.build { user = { queue = 5, queue_time = 2 } }
local user, group = army.user(net.source), "224.3.3.3"
net.r3:join(army.wide)
net.source:send(army.wide, { bytes = 100, count = 8 })
sim.run_for(1)
sim.expect_equal(net.r3:received(army.wide), 5)
sim.expect_equal(user:count("queue_full"), 3)

net.r3:join(group)
net.source:send(group, { bytes = 100 })
sim.run_for(3)
net.top:register_group(group)
sim.run_for(5)
sim.expect_equal(#user:status().sending, 2)
sim.expect_equal(net.r3:received(group), 0)
sim.expect_equal(user:count("queue_expired"), 1)
