-- RFC 2380 §3.1: members that reserve nothing get every packet once, whatever is reserved on the VC
-- to their gateway or their router.
local sim = require "atmcast"
local net = require "_net"
local p = sim.params {
  mode = sim.sweep { "tag", "discard", "cbr", "layered", "low peak" },
  leg = sim.sweep { "gateway", "router" },
}
local function low_peak(level)
  local rate = level.cell_rate
  return { service = "vbr", pcr = rate, scr = rate, mbs = 64, policing = "tag" }
end
local g = require "_gateway" {
  mis = ({ discard = { excess = "discard" }, cbr = { atm_service = "cbr" },
    layered = { layered = true }, ["low peak"] = { qos_map = low_peak } })[p.mode],
}
local sender, reserver = g.source, g.r1
if p.leg == "router" then
  sender, reserver = g.r1, g.behind
  sender:send(net.group, { bytes = 750, interval = "100ms" })
end
sim.expect_equal(g.reserve(reserver, "20kbps", sender).state, "reserved")

local before = { g.r2:received(net.group, sender), g.beside:received(net.group, sender) }
sim.reset_metrics()
sim.run_for(10)
sim.expect_near(g.r2:received(net.group, sender) - before[1], 100, 2)
sim.expect_near(g.beside:received(net.group, sender) - before[2], 100, 2)
sim.expect_equal(sim.metric "duplicates", 0)
