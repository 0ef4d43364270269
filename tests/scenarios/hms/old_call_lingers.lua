-- §5.1, §5.2: a user moves from behind a cut link, so its old calls have yet to clear. The calls to
-- its new address replace them at once.
local sim = require "atmcast"
local army = require "_army"

local p = sim.params { mover = sim.sweep { "source", "r1" } }
local net = army.build():start(army.wide)
local mover = net[p.mover]
mover:move(net.a2)
sim.run_for(5)

sim.fault.cut(sim.link_between(net.a2, net.a))
mover:move(net.a)
sim.run_for(2)
net:expect_heard_by(net.receivers)
if p.mover == "r1" then
  sim.expect_sequence { { "USER-ADDR-CHANGE", from = mover, since = sim.now() - 4 } }
  local leaves = sim.vcs({ role = "data", kind = "p2mp", root = net.m1 })[1].leaves
  sim.expect_equal(#leaves, 2, "the source and r1, once each")
end
