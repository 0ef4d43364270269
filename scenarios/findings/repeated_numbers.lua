-- RFC 2334 B.2.0.2: a restarted server that originates before it has aligned gives
-- a new record an old number.
local sim = require "atmcast"
local deploy = require "_server_group"

local p = sim.params { repair = sim.sweep { false, true } }
local old, new = "224.1.1.1", "224.2.2.2"
local net = deploy { scsp_without_clock = not p.repair }

net.hosts[1]:join(old)
sim.run_until(20)
sim.fault.partition({ net.switches[1] }, { duration = 40 })
sim.fault.crash(net.marses[1].host, { duration = "1ms" })
net.hosts[1]:leave(old)
net.hosts[1]:join(new)
sim.run_until "10min"

local found = { old = #net.marses[2]:map(old).hosts, new = #net.marses[2]:map(new).hosts }
sim.record("stale_members", found.old)
sim.expect_equal(found, p.repair and { old = 0, new = 1 } or { old = 1, new = 0 })
