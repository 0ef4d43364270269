-- A LAN carries one packet at a time, at its rate, and drops what its queue cannot hold.
local sim = require "atmcast"
local net = require "_net"

local lan = sim.lan("lan", { rate = "10Mbps", delay = "2ms", queue = 5 })
local a, b, c = sim.host("a", lan), sim.host("b", lan), sim.host("c", lan)
local member, other = sim.host("member", lan, { igmp = false }), sim.host("other", lan)
member:join(net.group)
sim.run_until(1)

-- 1,250 octets take 1 ms.
a:send(net.group, { bytes = 1250, count = 2 })
b:send(net.group, { bytes = 1250, count = 2 })
c:send(net.group, { bytes = 1250, count = 2 })
for packets = 0, 5 do
  sim.run_until(1.0025 + packets / 1000)
  sim.expect_equal(member:received(net.group), packets)
end
sim.run_for(1)
sim.expect_equal(member:received(net.group, c), 1)
sim.expect_equal(c:agent("lan"):count("queue_full"), 1)
sim.expect_equal(other:received(net.group), 0)
sim.expect_equal(sim.metric("unwanted"), 0, "an adapter filters what its host has not joined")
sim.expect_near(sim.metric("delivery_ratio"), 5 / 6, 1e-9)
