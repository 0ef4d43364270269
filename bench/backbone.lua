-- The traffic of scenarios/cells.lua where nothing is regular: on a real backbone, in four groups.
--
-- The 64 hosts are scattered over its sites, on links of three rates and of any length. Each joins
-- about half of the groups, so that few ports carry the same VCs. Every fourth host sends to one.
local sim = require "atmcast"

local p = sim.params {
  topology = sim.param("../scenarios/topologies/vbns.gml", "a GML or GraphML file"),
  duration = sim.param("1s", "how long the senders keep it up"),
}
local groups = { "224.1.1.1", "224.1.1.2", "224.1.1.3", "224.1.1.4" }
local bytes, frames_per_s = 1500, 400

local sites = sim.topology.load(p.topology, { component = "largest", switch = { queue = 8192 } })
local random = sim.random("hosts")
local hosts = {}
for i = 1, 64 do
  hosts[i] = sim.host("h" .. i, random:pick(sites), {
    rate = random:pick { "100Mbps", "149.76Mbps", "599.04Mbps" },
    delay = random:uniform(5e-6, 500e-6),
  })
end
sim.deploy("mesh", { hosts = hosts, groups = groups, spread = "3s" })

sim.run_for("5s")
for _, host in ipairs(hosts) do
  for _, group in ipairs(groups) do
    if random:integer(0, 1) == 1 then
      host:join(group)
    end
  end
end

-- One packet opens each sender's VC, and one sender at a time spares the switches' processors.
for i = 1, 16 do
  sim.run_for("2s")
  hosts[4 * i]:send(groups[i % #groups + 1], { bytes = bytes })
end
sim.run_for("2s")

sim.reset_metrics()
local flows = {}
for i = 1, 16 do
  local traffic = { bytes = bytes, interval = 1 / frames_per_s, arrivals = "poisson" }
  flows[i] = hosts[4 * i]:send(groups[i % #groups + 1], traffic)
end
sim.run_for(p.duration)
for _, flow in ipairs(flows) do
  flow:stop()
end
sim.run_for("1s")
sim.expect(sim.metric("delivered") > 16 * sim.metric("sent"), "each frame reaches many")
