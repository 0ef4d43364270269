-- What routers and hosts do with packets that no flow has made.
local sim = require "atmcast"
local net = require "_net"
local forger = require "_forger"

local cluster, lans, hosts = net.cluster("m", 1), net.lans(1)
local host, router = net.router("r", cluster, lans)
local member = cluster.hosts[1]
hosts[1]:join(net.group)
member:join(net.group)
local forge = forger.to(host)

local from_group = { protocol = 17, destination = net.group, ttl = 9, source = "224.5.5.5" }
forge("datagram", from_group)
sim.expect_equal(router:count "forwarded", 0, "RFC 1112 §7.2: no source is a group")
forger.to(member)("datagram", from_group)
sim.expect_equal(member:received(net.group), 0, "nor does a host take it")

local before = hosts[1]:received(net.group)
for _, ending in ipairs { "a", "b", "b" } do
  forge(("x"):rep(200) .. ending, { protocol = 17, destination = net.group, ttl = 9 })
end
sim.expect_equal(hosts[1]:received(net.group) - before, 2, "only the same octets are a copy")
