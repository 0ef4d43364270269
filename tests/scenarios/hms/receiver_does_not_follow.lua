-- §5.2 case 3: a receiver that is no longer interested just lets the old call go.
local sim = require "atmcast"
local army = require "_army"

local net = army.build({ user = { follow = false } }):start(army.narrow)
net.r2:move(net.c)
sim.run_for(army.recovery_period + 1)
sim.expect_count("MC-RX-JOIN", 0)
net:expect_heard_by { net.r1 }
net:expect_no_leftovers()
