-- RFC 2380 §2.3: a gateway, which sends no PATH for the source, keeps its QoS VC through a silence.
local sim = require "atmcast"
local net = require "_net"
local g = require "_gateway" { flow = { bytes = 750, interval = 200 } }
local reservation = g.reserve(g.r1)
sim.run_for(150)

local levels = {}
for _, vc in ipairs(g.gateway:agent("earth_client"):status().vcs) do
  if vc.source == g.source.ip and vc.level > 0 then levels[vc.level] = vc.leaves end
end
sim.expect_equal({ reservation.state, levels }, { "reserved", { [3] = { g.r1.ip } } })
sim.run_for(40)
sim.expect_equal(g.r1:received(net.group, g.source), 2)
