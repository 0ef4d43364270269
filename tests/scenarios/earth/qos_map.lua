-- RFC 2381 §2.5 and MIS draft §4.1.2: from the flow to its Tspec, its levels and their ATM traffic.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params { case = sim.sweep { "tag", "discard", "cbr", "functions", "guaranteed" } }

-- 30 kb/s is half of the flow's 160 cells a second. Four packets make a bucket of 64 cells, which
-- lasts for a burst of 64 / (1 - SCR/PCR).
local cases = {
  tag = { { levels = 2, peak_factor = 2 }, { "vbr", 320, 80, 86 }, 10 },
  discard = { { levels = 2, peak_factor = 2, excess = "discard" }, { "vbr", 160, 80, 128 }, 5 },
  cbr = { { levels = 2, atm_service = "cbr", excess = "discard" }, { "cbr", 80, 0, 0 }, 5 },
  guaranteed = { { levels = 2, peak_factor = 2 }, { "vbr", 320, 80, 86 }, 10 },
  functions = { {
    level_generator = function(tspec) return { tspec.rate / 2, "1Mbps" } end,
    qos_map = function(level)
      return { service = "cbr", pcr = 2 * level.cell_rate + level.level }
    end,
  }, { "cbr", 161, 0, 0 }, 10 },
}
local options, traffic, packets = table.unpack(cases[p.case])
options.path_bandwidth = "64kbps" -- so low that it leaves the peak to `peak_factor`
local net, r1 = mlis.stream { mis = options }
local service = p.case == "guaranteed" and "guaranteed" or "controlled_load"
r1:reserve(mlis.group, { sender = net.sender, rate = "25kbps", service = service })
sim.run_for(5)

local path = r1:agent("rsvp"):paths()[1]
sim.expect_equal(path.tspec,
  { rate = 60e3, peak = 149.76e6, bucket = 3000, min_unit = 750, max_size = 750 })
sim.expect_equal(path.levels, { 30e3, p.case == "functions" and 1e6 or 60e3 })
sim.expect_count({ "RESV", to = net.sender, fields = { rate = 30e3, service = service } }, 1)
local vc = mlis.vc(net.sender, 1)
sim.expect_equal({ vc.service, vc.pcr, vc.scr, vc.mbs }, traffic)
sim.expect_near(mlis.rate(r1, 10), 10 * packets, 1)
sim.expect_equal(sim.metric "cells_lost", 0,
  "the sender drops whole packets, and the policer nothing")
