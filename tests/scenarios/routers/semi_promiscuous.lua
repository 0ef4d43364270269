-- RFC 2022 §8.4: two routers share class D, and neither is a leaf for an excluded block.
local sim = require "atmcast"
local net = require "_net"

local cluster, lans, hosts = net.cluster("m", 2), net.lans(1)
local sender, member = cluster.hosts[1], cluster.hosts[2]
local low = net.router("low", cluster, lans, { blocks = "224.0.0.0/5" })
local high, router = net.router("high", cluster, lans, {
  blocks = "232.0.0.0-239.255.255.255",
  exclude = { "239.0.0.0/8", "233.0.0.1" },
})
local cases = {
  { "231.255.255.255", low },
  { "232.0.0.0", high },
  { "233.0.0.1" },
  { "233.0.0.2", high },
  { "238.255.255.255", high },
  { "239.0.0.0" },
}
for _, case in ipairs(cases) do
  member:join(case[1])
  hosts[1]:join(case[1])
end
sim.run_until(20)

for i, case in ipairs(cases) do
  sim.expect_equal(net.probe(sender, { member, hosts[1] }, case[1]), { 10, case[2] and 10 or 0 })
  local leaves = sim.vcs({ role = "data", root = sender })[i].leaves
  table.sort(leaves, function(a, b)
    return a == member and b ~= member
  end)
  sim.expect_equal(leaves, { member, case[2] }, case[1])
end

local forwarded = router:count("forwarded")
net.probe(sender, {}, "232.9.9.9")
sim.expect_equal(router:count("forwarded"), forwarded, "its neighbour takes no such group")
