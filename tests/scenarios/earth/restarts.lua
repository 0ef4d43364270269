-- Whoever restarts, the reservation is back within a few polls.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params { victim = sim.sweep { "s", "r1", "mis1" } }
local net, r1 = mlis.stream()
local reservation = mlis.reserve(net, r1)

sim.fault.crash(sim.node(p.victim), { duration = "100ms" })
sim.run_for(8)
sim.expect_equal(reservation.state, "reserved")
sim.expect_equal(mlis.lanes(net.sender), { [0] = "r2", [3] = "r1" })
sim.expect_equal(#net.sender:agent("rsvp"):paths()[1].reservations, 1)
