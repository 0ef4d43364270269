-- A router's own applications send to all its networks, and get each packet once.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(3)
net.router("up", nil, { lans[1], lans[2] })
local host = net.router("r", nil, { lans[3], lans[2] })
sim.run_until(20)
sim.expect_equal(net.probe(hosts[1], { host }), { 0 })

host:join(net.group)
sim.run_for("10ms")
sim.expect_equal(net.probe(hosts[1], { host }), { 10 })

for _, member in ipairs(hosts) do
  member:join(net.group)
end
sim.run_for("20min")
sim.expect_equal(net.probe(host, hosts), { 10, 10, 10 })
sim.expect_equal(host:agent("mrouter"):count("report_expired"), 0)
