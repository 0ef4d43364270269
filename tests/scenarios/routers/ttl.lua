-- Each router takes one off the TTL, and none forwards a link-local group.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(4)
local receivers = { table.unpack(hosts, 2) }
for i = 1, 3 do
  net.router("r" .. i, nil, { lans[i], lans[i + 1] }, { ipv6 = true })
end
for _, group in ipairs { net.group, "ff0e::1", "224.0.0.9", "ff02::9" } do
  for _, receiver in ipairs(receivers) do
    receiver:join(group)
  end
end
sim.run_until(1)
for _, group in ipairs { net.group, "ff0e::1" } do
  sim.expect_equal(net.probe(hosts[1], receivers, group, 1), { 0, 0, 0 })
  sim.expect_equal(net.probe(hosts[1], receivers, group, 3), { 10, 10, 0 })
  sim.expect_equal(net.probe(hosts[1], receivers, group, 4), { 10, 10, 10 })
end
sim.expect_equal(sim.node("r3"):agent("mrouter"):count("ttl_expired"), 20)
sim.expect_equal(net.probe(hosts[1], receivers, "224.0.0.9"), { 0, 0, 0 })
sim.expect_equal(net.probe(hosts[1], receivers, "ff02::9"), { 0, 0, 0 })
