-- A lost join is sent again, and a copy that comes late does not undo the leave after it.
local sim = require "atmcast"
local mlis = require "_mlis"
local net = mlis.deploy()
local r1 = net.receivers[1]

sim.fault.delay { message = "EARTH_JOIN", from = r1, by = 5 }
r1:join(mlis.group)
sim.run_for(1.9)
sim.expect_equal(net.mis:table(mlis.group).members, {})
sim.run_for(0.2)
sim.expect_equal(net.mis:table(mlis.group).members, { r1.ip })

r1:leave(mlis.group)
sim.run_for(4)
sim.expect_equal(net.mis:count "stale", 1)
sim.expect_equal(net.mis:table(mlis.group).members, {})
