-- With no standby, children and sources register again with a server that has restarted.
local sim = require "atmcast"
local army = require "_army"

local p = sim.params { server = sim.sweep { "top", "G", "m1" }, down = sim.sweep { 3, 30 } }
local net = army.build():start(army.wide)
sim.fault.crash(net[p.server].host, { duration = p.down })
sim.run_for(p.down + 6)
local status = net[p.server]:status()
sim.expect_equal(status.users + status.children, 2, "its own children are back")
net:expect_heard_by(net.receivers)
sim.run_for(army.recovery_period)
net:expect_whole()
