-- RFC 2443 §2: a member moves to the next server, and outlives the flush of its old one.
local sim = require "atmcast"
local group = require "_group"

local p = sim.params { arch = sim.sweep { "mesh", "mcs" } }
local net = group.deploy(p.arch, 3, 3, nil, { announce_departures = true })
local live = { net.marses[2], net.marses[3] }
local mover, leaver, victim = table.unpack(net.hosts)
for _, host in ipairs { mover, leaver, victim } do
  host:join(group.address)
end
sim.run_for(1)
net.hosts[9]:send(group.address, { bytes = 100, interval = 1 })
sim.run_until(70.5) -- the last heartbeat was at 60 s

sim.fault.crash(net.mars_hosts[1])
sim.fault.crash(victim)
sim.run_for(10 + 10 + 10 + 1) -- to try the same server, to reach the next, and to join again
local status = net.clients[1]:status()
sim.expect_equal(status.mars, net.marses[2].address)
sim.expect_equal((status.cmi - 1) // (65535 // 3), 1, "it has a CMI of its new server")
group.expect_listed(live, "h1 h2 h3", "still has the dead server's word for h3")

leaver:leave(group.address)
sim.run_for(1)
group.expect_listed(live, "h1 h3", "takes a leave at the new server for the later word")

local rest_s = 60 + group.FLUSH - sim.now()
sim.expect_near(group.heard(mover, rest_s - 0.1), rest_s, 1)
group.expect_listed(live, "h1 h3", "waits for two heartbeats")
sim.expect_never { "MARS_LEAVE", fields = { source = net.clients[1].address } }
sim.run_for(0.2)
group.expect_listed(live, "h1", "has flushed the dead server")
sim.expect_equal(net.marses[3]:sync().servers, { 2, 3 })
sim.expect_equal(group.heard(mover, 30), 30, "the mover loses no packet")
sim.expect_converged()
