-- RFC 2381 §2.5, §3.3: a reservation costs little delay, and keeps within the bound that is offered.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params { trunk = sim.sweep { 149.76e6, 2e6 } }
local net, r1 = mlis.stream {
  receivers = 1, trunk = { rate = p.trunk }, switch = { queue = 100 },
}
local reservation = r1:reserve(mlis.group, { sender = net.sender, service = "guaranteed" })
sim.run_for(3)
sim.expect_equal(reservation.state, "reserved", "the narrowest link takes the peak")

sim.reset_metrics()
sim.background(net.switches[1], net.switches[2], { rate = "3Mbps", duration = 2 })
sim.run_for(2)
sim.expect_equal(r1:received(mlis.group), net.flow.sent)

-- A packet's 16 cells go at an eighth of the trunk's rate, and not over the flow's 100 ms.
local delay, path = sim.metric "latency_p99_s", r1:agent("rsvp"):paths()[1]
sim.expect(delay < 1.25 * 16 * 424 / (p.trunk / 8), "it is not spread out")
sim.expect(delay < 8 * path.tspec.bucket / path.tspec.rate + path.path_delay, "b/R + D holds")
sim.expect(path.path_delay > 100 * 424 / p.trunk, "D covers a full queue at the trunk")
sim.expect_near(path.path_bandwidth, p.trunk * 750 / (16 * 53), 10, "§3.1: as IP packets")
