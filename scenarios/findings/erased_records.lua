-- RFC 2443 §5.1: nobody sends flushed records again if the neighbour has not flushed them too.
local sim = require "atmcast"
local deploy = require "_server_group"

local p = sim.params { repair = sim.sweep { false, true } }
local group = "224.1.1.1"
local net = deploy { scsp_flush_erases = not p.repair }

net.hosts[1]:join(group)
sim.run_until(20)
sim.fault.partition({ net.switches[1] }, { duration = 140 })

-- The middle server gets the first's last heartbeat back from the third, and so flushes later.
sim.run_until(90)
sim.fault.crash(net.marses[2].host, { duration = 1 })
sim.run_until "10min"

sim.expect_equal(net.marses[3]:sync().servers, { 1, 2, 3 }, "all are live again")
sim.record("members_afar", #net.marses[3]:map(group).hosts)
sim.expect_equal(sim.metric "members_afar", p.repair and 1 or 0, "the third server's map")
