-- RFC 2334 §2.3 and B.2.0.2: a record goes on to all but its source, while it has hops left.
local sim = require "atmcast"
local group = require "_group"

local net = group.deploy("mesh", 4, 1, { sync_graph = "chain" }, { scsp_hop_count = 2 })
local a, b, c, d = table.unpack(net.marses)
local since = sim.now()
net.hosts[1]:join(group.address)
sim.run_for(5)

sim.expect_equal(group.records(a, b, since)[1].hops, 2)
sim.expect_equal(group.records(b, c, since)[1].hops, 1)
sim.expect_equal(group.records(c, d, since), {})
sim.expect_equal(group.records(b, a, since), {})
group.expect_listed({ a, b, c }, "h1", "is within two hops")
group.expect_listed({ d }, "", "is beyond them")
