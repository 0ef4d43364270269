-- RFC 2443 §5.4: a member's hung server is flushed in silence. Its leave still reaches all senders.
local sim = require "atmcast"
local group = require "_group"

local net = group.deploy("mesh", 3, 1)
local member = net.hosts[1]
member:join(group.address)
sim.run_for(1)
net.hosts[3]:send(group.address, { bytes = 100, interval = 1 })
sim.run_until(61)

sim.fault.hang(net.mars_hosts[1])
sim.run_for(group.FLUSH)
sim.expect_equal(group.listed(net.marses[3]), "")
sim.expect_equal(#net.clients[3]:status().leaves[group.address], 1)
member:leave(group.address)
sim.run_for(60 + 10 + 60 + 10 + 1) -- RFC 2022 §5.4: the leave, and a registration, go unanswered
sim.expect_equal(net.clients[1]:status().mars, net.marses[2].address)
sim.expect_equal(net.clients[3]:status().leaves[group.address], nil)
