-- RFC 2149 §4.3.1: a leaf that drops off is back after revalidation, and a released VC on traffic.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local net = cluster.deploy("mcs", 2)
local mcs = net.mcses[1]
local member = peer.member("member", net.switch, net.mars)
member:update(peer.JOIN, 1)
local flow = cluster.stream(net)

member.calls[2]:release()
sim.expect_between(cluster.time_until(function() return #member.calls == 3 end, 20), 1, 10.2)
sim.expect_equal(mcs:count "leaf_lost", 1)

flow:stop()
net.hosts[2]:leave(cluster.group)
sim.run_for(1)
member.calls[3]:release()
sim.run_for(30)
sim.expect_equal({ mcs:count "vc_lost", #member.calls }, { 1, 3 })
net.hosts[1]:send(cluster.group, { bytes = 100 })
sim.run_for(1)
sim.expect_equal(#member.calls, 4)

member.calls[4]:release()
sim.run_for(1)
net.hosts[2]:join(cluster.group)
sim.run_for(1)
sim.expect_equal(#cluster.leaves(mcs), 2, "a newcomer does not get the new VC to itself")
