-- While ASSERTs are lost a member gets two copies, and they are repeated each second.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(2)
net.router("r1", nil, lans)
net.router("r2", nil, lans)
hosts[2]:join(net.group)
sim.run_until(20)
sim.fault.drop { message = "MROUTE_ASSERT", count = 100, duration = 2.5 }
hosts[1]:send(net.group, { bytes = 100, interval = 0.4 })
sim.run_for(60)
sim.expect_equal(sim.metric("duplicates"), 10, "those up to 3.6 s, the first turn after the fault")
