-- §5.3: a server that moves alone leaves its unit to a standby only if it has left its parent's
-- domain, even if that cannot be told until a parent is back.
local sim = require "atmcast"
local army = require "_army"

local p = sim.params { absent = sim.sweep { "G", "H" }, target = sim.sweep { "a2", "c" } }
local net = army.build({ standby = true }):start(army.wide)
sim.fault.crash(net[p.absent].host, { duration = 20 })
sim.fault.crash(net[p.absent .. "_standby"].host, { duration = 20 })
net.m1.host:move(net[p.target])
sim.run_for(50)

local in_office = p.target == "c" and net.m1_standby or net.m1
sim.expect_equal(in_office:status().role, "active")
sim.expect_equal(in_office:status().parent_unit, 1)
sim.expect_equal(army.user(net.r1):status().parent, in_office.address)
net:expect_whole()
