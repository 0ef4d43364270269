-- MIS draft §3 and RFC 2382 §4.2.3: nine rates take Q VCs, nine, or one, and one more for best effort.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params { model = sim.sweep { "quantized", "full", "limited" } }
local net = mlis.stream { receivers = 10, mis = { heterogeneity = p.model } }

local function reserve_all(rate_of)
  for i = 1, 9 do
    net.receivers[i]:reserve(mlis.group, { sender = net.sender, rate = rate_of(i) })
  end
  sim.run_for(3)
end

reserve_all(function(i) return i * 6400 end)
local vcs = ({ quantized = 4, full = 10, limited = 2 })[p.model]
sim.expect_equal(#sim.vcs { role = "data" }, vcs)
if p.model == "quantized" then
  sim.expect_equal(mlis.lanes(net.sender), { [0] = "r10", "r1 r2 r3", "r4 r5 r6", "r7 r8 r9" })
end
sim.expect_equal(net.sender:agent("rsvp"):paths()[1].reservations[1].rate,
  p.model == "full" and 9 * 6400 or 60e3, "the sender sees one request, the merger of all")

local random = sim.random "rates"
for _ = 1, 10 do
  reserve_all(function() return random:uniform(1e3, 70e3) end)
end
if p.model ~= "full" then
  sim.expect_equal(sim.metric "data_vcs", vcs, "never more, even during changes")
end
