-- MIS draft §5: a shared-explicit or wildcard reservation becomes one for each sender.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params { style = sim.sweep { "SE", "WF" } }
local net, r1, s2, s3 = mlis.stream { receivers = 3 }
s2:send(mlis.group, mlis.flow)
sim.run_for(1)

local listed = p.style == "SE" and { net.sender, s2 } or nil
local reservation = r1:reserve(mlis.group, { sender = listed, rate = "40kbps" })
sim.run_for(3)
sim.expect_equal(reservation.state, "reserved")
sim.expect_equal(sim.messages({ "RESV", from = r1 })[1].fields.style, p.style)
for _, sender in ipairs { net.sender, s2 } do
  sim.expect_count({ "RESV", to = sender, fields = { style = "FF", senders = { sender.ip } } }, 1)
  sim.expect_equal(mlis.lanes(sender)[2], "r1")
end

s3:send(mlis.group, mlis.flow)
sim.run_for(3)
sim.expect_equal(mlis.lanes(s3)[2], p.style == "WF" and "r1" or nil,
  "a wildcard covers a later sender")
reservation:cancel()
sim.run_for(3)
sim.expect_equal(net.mis:table(mlis.group).qos, {})
