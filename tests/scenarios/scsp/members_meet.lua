-- RFC 2443 §2: members of different servers hear each other, and no two hold one CMI.
local sim = require "atmcast"
local group = require "_group"

local p = sim.params {
  arch = sim.sweep { "mesh", "mcs" },
  graph = sim.sweep { "mesh", "ring", "chain" },
}
local net = group.deploy(p.arch, 4, 2, { sync_graph = p.graph })

local holders = {}
for i, client in ipairs(net.clients) do
  local status, server = client:status(), (i + 1) // 2
  sim.expect_equal(status.mars, net.marses[server].address, "the hosts are shared out in order")
  sim.expect_equal(net.mars_hosts[server].switch, client.host.switch, "beside their server")
  sim.expect_equal((status.cmi - 1) // (65535 // 4) + 1, server, "the CMI is of that one's range")
  sim.expect(not holders[status.cmi], client.name .. " has a CMI of its own")
  holders[status.cmi] = client
  client.host:join(group.address)
end
sim.run_for(1)
for _, host in ipairs(net.hosts) do
  host:send(group.address, { bytes = 100, interval = 1, count = 3 })
end
sim.run_for(5)

for _, host in ipairs(net.hosts) do
  sim.expect_equal(host:received(group.address), 7 * 3, host.name .. " hears each packet once")
end
sim.expect_equal(#sim.vcs { role = "data" }, p.arch == "mesh" and 8 or 9)

local ends = 0
for _, mars in ipairs(net.marses) do
  for _, neighbour in ipairs(mars:sync().neighbours) do
    ends = ends + (neighbour.alignment == "aligned" and 1 or 0)
  end
  sim.expect_equal(mars:sync().servers, { 1, 2, 3, 4 })
end
sim.expect_equal(ends / 2, ({ mesh = 6, ring = 4, chain = 3 })[p.graph], "links between servers")
sim.expect_equal(sim.messages("SCSP_HELLO")[1].protocol, "SCSP")
