-- MIS draft §4.1.2 and §4.2.1: without QoS, QSSI, eRSRR or RSVP-S, best effort still works.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params { off = sim.sweep { "qos", "qssi", "ersrr", "rsvp", "request" } }
local options = p.off == "request" and { client = { qos = false } } or { mis = { [p.off] = false } }
local net, r1 = mlis.stream(options)

local reservation = mlis.reserve(net, r1)
if p.off == "ersrr" or p.off == "rsvp" then
  sim.expect_equal(reservation.state, "pending")
  sim.expect_count({ "PATH", to = r1 }, 0)
else
  sim.expect_equal({ reservation.state, reservation.reason }, { "refused", "unsupported" })
end
sim.expect_equal(sim.messages("EARTH_REQUEST")[1].fields.best_effort, p.off == "request")
sim.expect_equal(mlis.lanes(net.sender), { [0] = "r1 r2" })
sim.expect_equal(mlis.rate(r1), 10)
