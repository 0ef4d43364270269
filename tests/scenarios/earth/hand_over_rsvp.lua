-- An operator's level displaces a reservation, which comes back when the level is taken away.
local sim = require "atmcast"
local mlis = require "_mlis"
local net, r1 = mlis.stream()
local reservation = mlis.reserve(net, r1)
local setting = { group = mlis.group, sender = net.sender, receiver = r1, level = 9 }

setting.traffic = { service = "cbr", pcr = 500 }
net.mis:set_qos(setting)
sim.run_for(50)
sim.expect_equal({ reservation.state, reservation.reason }, { "refused", "policy" })
sim.expect_equal(mlis.lanes(net.sender), { [0] = "r2", [9] = "r1" })

setting.level, setting.traffic = 0, nil
net.mis:set_qos(setting)
sim.run_for(48)
sim.expect_equal(reservation.state, "reserved")
sim.expect_equal(mlis.lanes(net.sender), { [0] = "r2", [3] = "r1" })
