-- RFC 2380 §2.4: if a replacement fails, the old VC stays. Only a request that it does not meet is
-- refused, and one that is too large is replaced later.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params {
  model = sim.sweep { "quantized", "full" },
  change = sim.sweep { "smaller request", "smaller Tspec", "larger Tspec", "shifted levels" },
}
-- 72 kb/s may be reserved, so the flow's 160 cells a second (67.84 kb/s) fit once.
local net = mlis.deploy { receivers = 1, narrow = "80kbps", mis = { heterogeneity = p.model } }
local r1, half = net.receivers[1], { bytes = 750, interval = "200ms" }
r1:join(mlis.group)
net.sender:send(mlis.group, half)
local second = net.sender:send(mlis.group, half)
local reservation = mlis.reserve(net, r1, p.change == "shifted levels" and "60kbps" or nil)
sim.expect_equal(reservation.state, "reserved")
local since = sim.now()

if p.change == "smaller request" then
  reservation = r1:reserve(mlis.group, { sender = net.sender, rate = "20kbps" })
elseif p.change == "smaller Tspec" then
  second:stop()
else
  net.sender:send(mlis.group, { bytes = 750, interval = 10 })
end
sim.run_for(100)

local vcs = net.sender:agent("earth_client"):status().vcs
sim.expect_equal({ #vcs, vcs[1].scr, vcs[1].leaves }, { 1, 160, { r1.ip } })
if p.change == "larger Tspec" then
  sim.expect_equal({ reservation.state, reservation.reason }, { "refused", "capacity" })
  sim.expect_never { "RESV_CONF", to = r1, since = since }
  sim.expect_never { "RESV_ERR", to = r1, fields = { in_place = false } }
else
  sim.expect_equal(reservation.state, "reserved")
  sim.expect_never { "RESV_ERR", to = r1 }
end
if p.change == "smaller request" then
  sim.expect_equal(net.sender:agent("rsvp"):paths()[1].reservations[1].rate, 20e3)
  sim.expect_between(net.sender:agent("earth_client"):count "kept_larger", 3, 4, "every 30 s")
end
