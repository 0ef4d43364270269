-- RFC 2149 §4.4: a late MARS_NAK closes the VC, and the next SJOIN must not hide the earlier member.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mcs", 3, nil, true)
local sender, early, late = table.unpack(net.hosts)
sim.fault.delay { message = "MARS_NAK", to = net.mcs_hosts[1], by = 4 }
sim.run_until(2)
early:join(cluster.group)
sim.run_until(5)
sim.expect_equal(cluster.leaves(net.mcses[1]), {}, "the NAK has undone the first SJOIN")
late:join(cluster.group)
sender:send(cluster.group, { bytes = 100, interval = "100ms" })
sim.run_until(16) -- past the hold-down
sim.expect_equal({ cluster.rate(early), cluster.rate(late) }, { 10, 10 })
