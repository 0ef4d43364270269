-- RFC 2334 B.2.0.2: what an alignment brings has a hop count of 1, and so goes no further.
local sim = require "atmcast"
local deploy = require "_server_group"

local p = sim.params { repair = sim.sweep { false, true } }
local group = "224.1.1.1"
local net = deploy { scsp_solicited_one_hop = not p.repair }

sim.fault.partition({ net.switches[1] }, { duration = 30 })
net.hosts[1]:join(group)
sim.run_until "10min"

sim.expect_equal(#net.marses[2]:map(group).hosts, 1, "the neighbour has aligned")
sim.record("members_afar", #net.marses[3]:map(group).hosts)
sim.expect_equal(sim.metric "members_afar", p.repair and 1 or 0, "the server beyond it")
