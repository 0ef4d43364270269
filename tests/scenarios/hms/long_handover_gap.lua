-- §5.3: a user that is away for longer than the recovery period is forgotten, and registers afresh.
local sim = require "atmcast"
local army = require "_army"

local net = army.build():start(army.wide)
local since = sim.now()
net.r1:move(net.a2, { gap = army.recovery_period + 5 })
sim.run_for(1)
net:expect_heard_by { net.r2, net.r3 }
sim.run_for(army.recovery_period + 3)
sim.expect_sequence {
  { "USER-ADDR-CHANGE-RESP", to = net.r1, since = since, fields = { status = "not_registered" } },
  { "USER-REGISTER", from = net.r1, to = net.m1 },
}
net:expect_whole()
