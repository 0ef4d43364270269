-- MIS draft §2.2, phase 7: what was admitted before a move confirms nothing after it.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params {
  mover = sim.sweep { "receiver", "sender" },
  room = sim.sweep { true, false },
}
local net, r1 = mlis.stream { receivers = 1 }
sim.expect_equal(mlis.reserve(net, r1).state, "reserved")

local since, link = sim.now(), { reservable = p.room and "90%" or "0%" }
if p.mover == "receiver" then
  r1:move(net.switches[1], { link = link })
else
  net.sender:move(net.switches[2], { link = link })
end
sim.run_for(0.05)
local reservation = r1:reserve(mlis.group, { sender = net.sender, rate = "50kbps" })
sim.run_for(10)

if p.room then
  sim.expect_equal(reservation.state, "reserved")
  sim.expect(sim.messages({ "EARTH_QOS_NOTIFY", since = since })[1].sent
    < sim.messages({ "RESV_CONF", to = r1, since = since })[1].sent, "the leaf comes first")
else
  sim.expect_equal({ reservation.state, reservation.reason }, { "refused", "capacity" })
  sim.expect_never { "RESV_CONF", to = r1, since = since }
end
sim.expect_equal(mlis.lanes(net.sender), { [p.room and 3 or 0] = "r1" })
