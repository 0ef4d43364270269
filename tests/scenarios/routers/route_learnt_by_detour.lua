-- RFC 1075 §6: one router forwards onto a network, and never onto the source's own. Here a router
-- hears a source by a detour, before the sender has added it as a leaf.
local sim = require "atmcast"
local net = require "_net"

local cluster, lan = net.cluster("c", 2), sim.lan "lan"
local sender, member = table.unpack(cluster.hosts)
net.router("first", { cluster }, { lan })
local late = net.router("late", { cluster }, { lan })
sim.run_until(10)
member:join(net.group)
sim.host("desktop", lan):join(net.group)
sim.run_until(20)

sim.fault.reject { from = sender, to = late, cause = 41 }
sender:send(net.group, { bytes = 100, interval = 1 })
sim.run_for(300.5)
local before = member:received(net.group)
sim.run_for(10)
sim.expect_equal(member:received(net.group) - before, 10)
sim.expect_converged()
