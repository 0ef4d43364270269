-- §3: a group goes no further down than its lowest level.
local sim = require "atmcast"
local army = require "_army"

local net = army.build()
local group = "224.3.3.3"
net.top:register_group(group, { lowest = 2 })
local staff = net:add_user("staff", "g", { level = 2 })
net.r2:join(group, { scope = { highest = 3, lowest = 2 } })
table.insert(net.receivers, staff)
net:start(group)
net:expect_heard_by { staff }
sim.expect_count({ "MC-SER-JOIN", to = net.m1 }, 0)
sim.expect_equal(sim.metric("unwanted"), 0)
net:expect_no_leftovers()
