-- RFC 2205 §3.1.9: a wildcard's ResvConf is a wildcard too, so it waits for every sender's VC.
local sim = require "atmcast"
local mlis, rsvp = require "_mlis", require "_rsvp"
local p = sim.params {
  where = sim.sweep { "mlis", "lan" }, slow = sim.sweep { "comes", "goes", "is refused" },
}
local barred
local net = mlis.deploy {
  receivers = 3, mis = { policy = function(request) return request.sender ~= barred end },
}
local receiver, second = net.receivers[1], net.receivers[2]
if p.where == "lan" then receiver = select(2, rsvp.lan_behind(net)) end
receiver:join(mlis.group)
net.sender:send(mlis.group, mlis.flow)
local flow = second:send(mlis.group, mlis.flow)
sim.run_for(5)

barred = p.slow == "is refused" and second.ip or nil
local silence = not barred
  and sim.fault.drop { message = "EARTH_QOS_NOTIFY", from = second, count = 100 }
local reservation = receiver:reserve(mlis.group, { rate = "20kbps" })
sim.run_for(6)
sim.expect_equal(reservation.state, barred and "refused" or "pending")
sim.expect_count({ "RESV_CONF", to = receiver }, 0)

if p.slow == "comes" then silence:clear() else flow:stop() end
sim.run_for(3)
sim.expect_equal(reservation.state, "reserved")
sim.expect_count({ "RESV_CONF", to = receiver }, 1)
local fields = rsvp.latest("RESV_CONF", receiver).fields
sim.expect_equal({ fields.style, fields.senders, fields.rate }, { "WF", {}, 20e3 })
