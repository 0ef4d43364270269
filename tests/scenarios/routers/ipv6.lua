-- IPv6 crosses a cluster beside IPv4, with MLD in IGMP's place.
local sim = require "atmcast"
local net = require "_net"

local group = "ff0e::1234"
local cluster, lans, hosts = net.cluster("m", 1), net.lans(2)
local receivers = { hosts[2], cluster.hosts[1] }
for i = 1, 2 do
  local host = sim.host("r" .. i, net.switch)
  sim.deploy("mrouter", { hosts = host, clusters = cluster, lans = lans[i], groups = group })
end
for _, receiver in ipairs(receivers) do
  receiver:join(group)
  receiver:join(net.group)
end
sim.run_until(300)
sim.expect_equal(net.probe(hosts[1], receivers, group), { 10, 10 })
sim.expect_equal(net.probe(hosts[1], receivers), { 10, 10 })
sim.expect_equal(net.probe(cluster.hosts[1], { hosts[2] }, group), { 10 })
sim.expect_sequence {
  { "MLD_QUERY", to = hosts[2], since = 60, fields = { destination = "ff02::1" } },
  { "MLD_REPORT", from = hosts[2], within = 10.001, fields = { group = group } },
}
