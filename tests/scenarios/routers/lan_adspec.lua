-- RFC 2210 §2.1, §3.3 and RFC 2205 §3.8: what a PATH says of its way from a LAN, and who polices.
local sim = require "atmcast"
local f = require("_figure4").build()
f.join { f.R1, f.R3, f.R4 }
f.S1:send(f.group, f.flow)
sim.run_for(5)

local function way(host)
  local path, frame = host:agent("rsvp"):paths()[1], sim.messages({ "PATH", to = host })[1].octets
  local flags = frame:byte(8 + 24 + 8 + 4 + 6) -- LLC/SNAP, IP, RSVP and SESSION's own headers
  sim.expect_equal({ path.path_bandwidth, path.breaks },
    { 100e6, { "guaranteed", "controlled_load" } })
  return { hops = path.path_hops, latency = path.path_latency, needs_policing = flags == 1 }
end
sim.expect_equal(way(f.R3), { hops = 1, latency = 5e-6, needs_policing = true })
sim.expect_equal(way(f.R1), { hops = 2, latency = 5e-6, needs_policing = false })
sim.expect_equal(way(f.R4), { hops = 3, latency = 10e-6, needs_policing = false })
