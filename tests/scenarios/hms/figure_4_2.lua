-- §4.3, Fig. 4-2: a query climbs to the first server that has the group below it, which answers
-- with its descendant's address.
local sim = require "atmcast"
local army = require "_army"

local net = army.build()
local group = "224.3.3.3"
net.m2:register_group(group)
sim.run_for(1)

local since = sim.now()
army.user(net.source):set_scope(group, { scope = { highest = 1, extent = 2 } })
net.source:send(group, { bytes = 100 })
sim.run_for(1)

local user = army.user(net.source)
sim.expect_sequence {
  { "MC-QUERY", from = user, to = net.m1, since = since, fields = { route = {} } },
  { "MC-QUERY", from = net.m1, to = net.G, fields = { route = { user.address } } },
  { "MC-QUERY-RESP", from = net.G, to = net.m1, fields = { server = net.m2.address } },
  { "MC-QUERY-RESP", from = net.m1, to = user, fields = { server = net.m2.address } },
}
sim.expect_count("MC-QUERY", 2)

net.source:send("224.9.9.9", { bytes = 100 })
sim.run_for(0.1)
sim.expect_count({ "MC-QUERY-RESP", fields = { status = "not_found" } }, 3, "at each level")
