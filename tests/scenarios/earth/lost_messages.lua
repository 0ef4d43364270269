-- A reservation survives the loss of any one message.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params {
  message = sim.sweep {
    "EARTH_JOIN", "EARTH_REQUEST", "EARTH_MULTI", "EARTH_QOS_NOTIFY", "PATH", "RESV", "RESV_CONF",
  },
  nth = sim.sweep { 1, 2 },
}
local net = mlis.deploy { receivers = 1 }
local r1 = net.receivers[1]
local only_one = p.message == "EARTH_QOS_NOTIFY" -- there is a second only if the first is lost
sim.fault.drop {
  message = p.message, nth = only_one and 1 or p.nth, count = only_one and p.nth or 1,
}
r1:join(mlis.group)
net.sender:send(mlis.group, { bytes = 750, interval = 1 })
local reservation = r1:reserve(mlis.group, { sender = net.sender })
sim.run_for(50)
sim.expect_equal({ reservation.state, mlis.lanes(net.sender) }, { "reserved", { [3] = "r1" } })
