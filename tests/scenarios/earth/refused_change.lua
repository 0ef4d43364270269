-- RFC 2205 §3.1.8: when a larger request fails, the earlier reservation stays in place.
local sim = require "atmcast"
local mlis = require "_mlis"
local net, _, r2 = mlis.stream { narrow = "80kbps" }
sim.expect_equal(mlis.reserve(net, r2, "20kbps").state, "reserved")

-- Both VCs are on the link during a change (MIS draft §5): 22.9 + 67.8 kb/s of cells.
sim.expect_equal(mlis.reserve(net, r2, "60kbps").state, "refused")
sim.expect_count({ "RESV_ERR", to = r2, fields = { code = 1, value = 2, in_place = true } }, 1)
sim.run_for(200)
sim.expect_equal(mlis.lanes(net.sender), { [0] = "r1", [1] = "r2" })
sim.expect_never { "RESV", to = net.sender, fields = { rate = 60e3 } }
sim.expect_equal(mlis.reserve(net, r2, "20kbps").state, "reserved")
