-- After any one move of a user, a server or a switch, everyone hears the source again.
local sim = require "atmcast"
local army = require "_army"

local p = sim.params {
  mover = sim.sweep { "source", "r3", "m1", "m3", "G", "top", "m1_standby", "a", "c", "g", "hq" },
  target = sim.sweep { "b", "h" },
}
local net = army.build({ standby = true }):start(army.wide)
sim.node(p.mover):move(net[p.target])
sim.run_for(3)
net:expect_heard_by(net.receivers)
sim.run_for(army.recovery_period)
net:expect_whole()
