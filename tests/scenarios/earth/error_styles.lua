-- RFC 2205 §3.1.8, §3.4: a ResvErr has the style of its RESV, and concerns only its own senders.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params { style = sim.sweep { "FF", "SE", "WF" } }
local barred
local net, r1, r2 = mlis.stream { mis = { policy = function(r) return r.sender ~= barred end } }
barred = r2.ip
r2:send(mlis.group, mlis.flow)
sim.run_for(1)
local sender = ({ FF = r2, SE = { net.sender, r2 } })[p.style]
local reservation = r1:reserve(mlis.group, { sender = sender, rate = "20kbps" })
sim.run_for(3)

sim.expect_equal({ reservation.state, reservation.reason }, { "refused", "policy" })
sim.expect_equal(sim.messages({ "RESV_ERR", to = r1 })[1].fields.style, p.style)
sim.expect_equal(r1:agent("rsvp"):count "resv_error", 1)
sim.expect_count({ "RESV_CONF", to = r1, fields = { style = "SE" } }, p.style == "SE" and 1 or 0)
