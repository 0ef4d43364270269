-- On an overloaded trunk a reserved receiver loses nothing, and one without a reservation does.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params { service = sim.sweep { "vbr", "cbr" } }
local net, r1, r2 = mlis.stream {
  trunk = { rate = "1Mbps" }, switch = { queue = 100 }, mis = { atm_service = p.service },
}
sim.expect_equal(mlis.reserve(net, r1).state, "reserved")

local sent, before = net.flow.sent, { r1:received(mlis.group), r2:received(mlis.group) }
sim.background(net.switches[1], net.switches[2], { rate = "2Mbps", duration = 10 })
sim.run_for(11)
sent = net.flow.sent - sent
sim.expect_equal(r1:received(mlis.group) - before[1], sent)
sim.expect(r2:received(mlis.group) - before[2] < sent / 2, "best effort loses most")
