-- RFC 2205 §3.11.1: a PATH goes no further than its data, so nothing is reserved where none comes.
local sim = require "atmcast"
local f = require("_figure4").build()
local p = sim.params { ttl = sim.sweep { 1, 2, 3 } }
local receivers, reservations = { f.R3, f.R1, f.R4 }, {} -- beyond no router, one, and two
f.join(receivers)
f.S1:send(f.group, { bytes = 750, interval = "100ms", ttl = p.ttl })
for i, receiver in ipairs(receivers) do
  reservations[i] = receiver:reserve(f.group, { sender = f.S1 })
end
sim.run_for(5.05)

for i, heard in ipairs(f.heard(f.S1, receivers)) do
  sim.expect_equal({ heard, reservations[i].state },
    i <= p.ttl and { 10, "reserved" } or { 0, "pending" })
end
