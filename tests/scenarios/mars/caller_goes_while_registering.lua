-- RFC 2022 §6.1.2: the MARS adds a member to ClusterControlVC before it confirms. A member that
-- releases its VC to the MARS meanwhile is registered, and hears of it when it asks again.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local net = cluster.deploy("mesh", 1)
local member = peer.new("member", net.switch):connect(net.mars)
local registration = { op = peer.JOIN, flags = peer.REGISTER, sha = member.address }
member.vc:send(peer.pack(registration))
sim.run_for "1ms"
member.vc:release()
sim.run_for(1)
sim.expect_equal(#member:take(), 0)
sim.expect_equal(net.mars:status().members, 2)

local copy = member:connect(net.mars):ask(registration)[1]
sim.expect_equal({ copy.flags, copy.cmi }, { peer.REGISTER | peer.COPY, 2 })
sim.expect_equal(#member.calls, 1, "it was added once")
