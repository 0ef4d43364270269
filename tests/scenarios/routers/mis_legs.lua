-- MIS draft §2.2, phase 7: through a gateway, a reservation needs its capacity on both legs.
local sim = require "atmcast"
local p = sim.params { servers = sim.sweep { 1, 2 }, layered = sim.sweep { false, true } }

-- The ingress may reserve 50 kb/s of cells: the first level's 22.9, and not the third's 67.8.
local g = require "_gateway" {
  servers = p.servers, mis = { layered = p.layered }, link = { rate = "1Mbps", reservable = "5%" },
}
local function levels_of(host)
  local levels = {}
  for _, vc in ipairs(g.gateway:agent("earth_client"):status().vcs) do
    for _, leaf in ipairs(vc.source == g.source.ip and vc.leaves or {}) do
      levels[#levels + 1] = leaf == host.ip and vc.level or nil
    end
  end
  return levels
end

local large = g.reserve(g.r1, "60kbps")
sim.expect_equal({ large.state, large.reason }, { "refused", "capacity" })
sim.expect_count({ "RESV_CONF", to = g.r1 }, 0)
sim.expect_count({ "RESV", to = g.source }, 0)
large:cancel()

local small = g.reserve(g.r2, "20kbps")
sim.expect_equal(small.state, "reserved")
sim.expect_equal(g.reserve(g.r1, "20kbps").state, "reserved")

-- RFC 2380 §2.4: a change that the first leg cannot carry leaves the second as it was.
local since, set_up = sim.now(), g.gateway:agent("earth_client"):count "qos_established"
sim.expect_equal(g.reserve(g.r1, "60kbps").state, "refused")
sim.expect(sim.messages({ "RESV_ERR", to = g.r1, since = since })[1].fields.in_place, "in place")
sim.run_for(60)
sim.expect_equal({ levels_of(g.r1), levels_of(g.r2), small.state }, { { 1 }, { 1 }, "reserved" })
sim.expect_equal(g.gateway:agent("earth_client"):count "qos_established", set_up)
sim.expect_count({ "RESV_CONF", to = g.r1, since = since }, 0)
