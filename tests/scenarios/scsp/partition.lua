-- RFC 2443 §5.1: each side flushes the other, and after the partition has all that changed meanwhile.
local sim = require "atmcast"
local group = require "_group"

local net = group.deploy("mesh", 4, 2, { sync_graph = "chain" })
local west, east = table.move(net.marses, 1, 2, 1, {}), table.move(net.marses, 3, 4, 1, {})
for i = 1, 8, 2 do
  net.hosts[i]:join(group.address)
end
sim.run_for(1)

local fault = sim.fault.partition { net.switches[1], net.switches[2] }
net.hosts[2]:join(group.address)
net.hosts[7]:leave(group.address)
sim.run_for(group.FLUSH)
group.expect_listed(west, "h1 h2 h3", "has only its own side")
group.expect_listed(east, "h5", "has only its own side")

-- A server that starts now is given the flushed records, but does not take them for live.
sim.fault.crash(net.mars_hosts[1], { duration = "1ms" })
sim.run_for(30)
sim.expect_equal(net.marses[1]:sync().servers, { 1, 2 })

fault:clear()
sim.run_for(2 * group.HELLO)
group.expect_listed(net.marses, "h1 h2 h3 h5", "has both sides again")
