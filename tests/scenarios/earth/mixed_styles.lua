-- The MIS maps every style to fixed filters (MIS draft §5), or keeps to RFC 2205 §1.3.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params { mixed = sim.sweep { true, false } }
local net, r1, r2 = mlis.stream { mis = { mixed_styles = p.mixed } }
mlis.reserve(net, r1, "20kbps")
local wildcard = r2:reserve(mlis.group, { rate = "40kbps" })
sim.run_for(3)

sim.expect_equal({ wildcard.state, wildcard.reason },
  p.mixed and { "reserved" } or { "refused", "style" })
sim.expect_equal(mlis.lanes(net.sender), p.mixed and { "r1", "r2" } or { [0] = "r2", "r1" })
