-- RFC 2443 §5.1, RFC 2022 §5.4.1: a sender leaves a hung server before its MCS, which is flushed
-- and yet forwards. A member of a sound server then gets packets by two ways, and takes each once.
local sim = require "atmcast"
local group = require "_group"

local net = group.deploy("mcs", 2, 1)
local sender, member = table.unpack(net.hosts)
member:join(group.address)
sim.run_until(5)
local flow = sender:send(group.address, { bytes = 100, interval = 1, count = 450 })
sim.run_until(61.5)

sim.fault.hang(net.mars_hosts[1])
sender:join "224.2.2.2"
sim.run_until(460)
sim.expect_equal(member:received(group.address), flow.sent)
sim.expect_equal(sim.metric "duplicates", 0)
sim.expect(net.clients[2]:count "second_copy" > 0, "packets came by both ways")
