-- Moves that meet another move, a crash or a hang still end where they were last sent.
local sim = require "atmcast"
local army = require "_army"

local net = army.build():start(army.wide)

net.r1:move(net.b, { gap = 1 })
sim.run_for(0.5)
net.r1:move(net.c, { gap = 1 })
sim.run_for(0.9)
sim.expect(not net.r1.link.up, "the second move starts the gap afresh")

sim.fault.crash(net.r2, { duration = 2 })
net.r2:move(net.a2, { gap = 0 })
sim.fault.hang(net.r3, { duration = 2 })
net.r3:move(net.a)
sim.run_for(3.1)
sim.expect_equal(net.r1.switch, net.c)
sim.expect_equal(army.user(net.r2):count("moved"), 0, "a crashed agent starts in its new place")
sim.expect_equal(army.user(net.r3):count("moved"), 1, "a hung one is told when it wakes")

net.h:move(net.g, { gap = 1 })
net.b:move(net.h)
sim.run_for(2)
sim.expect(not sim.link_between(net.b, net.g) or not sim.link_between(net.b, net.g).up,
  "a switch gives up its trunk even if its target is on the move")
sim.run_for(army.recovery_period + 2)
net:expect_whole()
