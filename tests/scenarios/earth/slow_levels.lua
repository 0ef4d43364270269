-- Packets within a low level do not wait in the shaper, where they would hold up the tagged ones.
local sim = require "atmcast"
local mlis = require "_mlis"
local net, r1 = mlis.stream { receivers = 1 }
mlis.reserve(net, r1, "20kbps")
sim.reset_metrics()
sim.expect_equal(mlis.rate(r1, 30), 300)
sim.expect_near(net.sender:agent("earth_client"):count "excess_tagged", 210, 15, "two in three")
sim.expect_between(sim.metric "latency_p99_s", 0, 2 * 16 / 176,
  "two packets' time at the peak rate")
