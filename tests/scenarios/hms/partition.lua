-- A unit that is split elects a server on each side, and keeps the later one when it is whole again.
local sim = require "atmcast"
local army = require "_army"

local net = army.build()
net:add_server("near", "a", { level = 1, unit = 9, priority = 2, parent_unit = 1 })
net:add_server("far", "c", { level = 1, unit = 9, priority = 1, parent_unit = 1 })
table.insert(net.receivers, net:add_user("r9", "b", { unit = 9 }))
sim.run_for(2)
net:start(army.wide)

sim.fault.partition({ net.c }, { duration = 20 })
sim.run_for(19)
sim.expect(net.near:status().role == "active" and net.far:status().role == "active", "two servers")
sim.run_for(2 * army.recovery_period)
sim.expect_equal(net.near:status().role, "standby")
net:expect_whole()
