-- MIS draft §4.1.2: with layered flows, a receiver is on the VC of its level and on all below.
local sim = require "atmcast"
local mlis = require "_mlis"
local net, r1, r2, r3 = mlis.stream { receivers = 3, mis = { levels = 2, layered = true } }
mlis.reserve(net, r1, "30kbps")
local upper = mlis.reserve(net, r2, "60kbps")

sim.expect_equal(mlis.lanes(net.sender), { [0] = "r3", "r1 r2", "r2" })
sim.expect_equal({ mlis.vc(net.sender, 1).scr, mlis.vc(net.sender, 2).scr }, { 80, 80 })
local duplicates = sim.metric "duplicates"
sim.expect_near(mlis.rate(r1, 10), 50, 1)
sim.expect_near(mlis.rate(r2, 10), 100, 1)
sim.expect_equal(mlis.rate(r3), 10)
sim.expect_equal(sim.metric "duplicates", duplicates)

upper:cancel()
sim.run_for(3)
sim.expect_equal(mlis.lanes(net.sender), { [0] = "r2 r3", "r1" })
