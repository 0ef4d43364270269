-- Each cause that means a lack of capacity refuses a reservation for that reason (UNI 3.1
-- §5.4.5.15: 37 and 51 for the cell rate, 45 for a label, 49 for the QoS).
local sim = require "atmcast"
local mlis = require "_mlis"

local p = sim.params { cause = sim.sweep { 37, 45, 49, 51 } }
local net, r1 = mlis.stream { receivers = 1 }
sim.fault.reject { from = net.sender, cause = p.cause }
local reservation = mlis.reserve(net, r1)
sim.expect_equal({ reservation.state, reservation.reason }, { "refused", "capacity" })
sim.expect_equal(mlis.rate(r1), 10, "best effort goes on")
