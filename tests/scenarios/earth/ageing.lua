-- A member that no longer repeats its join ages out after 100 s, and one that does stays.
local sim = require "atmcast"
local mlis = require "_mlis"
local net, r1, r2 = mlis.stream { rsvp = false }

local hang = sim.fault.hang(r2)
local joins = sim.messages { "EARTH_JOIN", from = r2 }
sim.run_until(joins[#joins].sent + 99.9)
sim.expect_equal(net.mis:table(mlis.group).members, { r1.ip, r2.ip })
sim.run_for(0.2)
sim.expect_equal(net.mis:table(mlis.group).members, { r1.ip })
sim.run_for(2.6)
sim.expect_equal(mlis.lanes(net.sender), { [0] = "r1" })

hang:clear()
sim.run_for(4)
sim.expect_equal(mlis.lanes(net.sender), { [0] = "r1 r2" })
