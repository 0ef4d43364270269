-- RFC 2022 §5.4.3 and RFC 2443 §5.4: a soft redirect while the servers are out of touch.
local sim = require "atmcast"
local deploy = require "_server_group"

local p = sim.params { repair = sim.sweep { false, true } }
local group = "224.1.1.1"
local net = deploy {}

net.hosts[1]:join(group)
sim.run_for(1)
sim.fault.drop { message = "SCSP_CSU_REQUEST", count = 1000, duration = 90 }
net.marses[1]:redirect { to = net.marses[2], hard = p.repair }
sim.run_until "5min"

sim.expect_equal(net.hosts[1]:agent("mars_client"):status().mars, net.marses[2].address)
sim.record("members", #net.marses[2]:map(group).hosts)
sim.expect_equal(sim.metric "members", p.repair and 1 or 0)
