-- RFC 2381 §2.5: a rate is granted or refused. Only controlled load is bounded by what is sent.
local sim = require "atmcast"
local mlis = require "_mlis"
local function half(tspec) return { tspec.rate / 2 } end
local cases = { -- the MIS's options, the service, and the SCR that 600 kb/s get of a flow of 60
  full = { { heterogeneity = "full" }, "guaranteed", 1600 },
  quantized = { {}, "guaranteed" },
  limited = { { heterogeneity = "limited" }, "guaranteed" },
  all_that_is_sent = { {}, "controlled_load", 160 },
  low_levels = { { level_generator = half }, "controlled_load" },
  reduce = { { level_generator = half, nonconformant = "reduce" }, "controlled_load", 80 },
}
local p = sim.params {
  case = sim.sweep { "full", "quantized", "limited", "all_that_is_sent", "low_levels", "reduce" },
}
local options, service, scr = table.unpack(cases[p.case])
local net, r1 = mlis.stream { receivers = 1, mis = options }
local reservation = r1:reserve(mlis.group, { sender = net.sender, rate = 600e3, service = service })
sim.run_for(3)

sim.expect_equal({ reservation.state, reservation.reason },
  scr and { "reserved" } or { "refused", "nonconformant" })
sim.expect_equal(net.sender:agent("earth_client"):status().vcs[1].scr, scr or 0)
sim.expect_equal(net.mis:count "resv_reduced", scr and scr < 1600 and 1 or 0)
