-- RFC 2380 §2.3: a VC that RSVP asked for has no inactivity timer.
local sim = require "atmcast"
local mlis = require "_mlis"
sim.record_messages { signalling = true }
local net = mlis.deploy { receivers = 1, client = { data_vc_idle = 5 } }
local r1 = net.receivers[1]
r1:join(mlis.group)
sim.run_for(1)
net.sender:send(mlis.group, { bytes = 750, interval = 100 })
local reservation = mlis.reserve(net, r1)
sim.expect_equal(reservation.state, "reserved")

local quiet = sim.expect_never { "SETUP", since = sim.now() }
sim.run_for(110)
sim.expect_equal(mlis.lanes(net.sender), { [3] = "r1" })
sim.expect_equal(net.sender:agent("earth_client"):count "path_idle", 0)
quiet:cancel()

reservation:cancel()
sim.run_for(55)
sim.expect(net.sender:agent("earth_client"):count "path_idle" > 0, "best effort has the timer")
