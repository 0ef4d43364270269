-- A source moves to a network whose router never saw it. No packet is lost for that.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(4)
for i = 1, 3 do
  net.router("r" .. i, nil, { lans[i], lans[i + 1] })
end
local source = hosts[1]
local far, member = source:attach(lans[4]), sim.host("member", lans[1])
member:join(net.group)
sim.run_until(20)
net.probe(source, {}, net.group, 2)

-- Three routers lie between.
local before = member:received(net.group)
source:send(net.group, { interval = 0.5, count = 10, via = far, ttl = 4 })
sim.run_for(5)
sim.expect_equal(member:received(net.group) - before, 10)
