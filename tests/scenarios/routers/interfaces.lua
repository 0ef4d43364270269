-- A router takes on interfaces that come later, unless it was given its own.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(3)
local open, closed = sim.host("open", lans[1]), sim.host("closed", lans[1])
open:add("mrouter", { blocks = "224.0.0.0/8", membership = "all" })
closed:add("mrouter", {
  blocks = "225.0.0.0/8",
  interfaces = { closed:agent("lan"), closed:attach(lans[2]) },
  forward_queue = 4,
  forward_time = "10ms",
})
sim.run_until(12)
open:attach(lans[3])
closed:attach(lans[3])
local receivers = { hosts[2], hosts[3] }
for _, receiver in ipairs(receivers) do
  receiver:join("224.1.1.1")
  receiver:join("225.1.1.1")
end
sim.run_for(5)
sim.expect_equal(net.probe(hosts[1], receivers, "224.1.1.1"), { 0, 10 })
sim.expect_equal(net.probe(hosts[1], receivers, "225.1.1.1"), { 10, 0 })

net.probe(hosts[1], {}, "224.9.9.9")
sim.expect_equal(open:agent("mrouter"):count("forwarded"), 20, "'all' needs no members")

hosts[1]:send("225.1.1.1", { count = 10 })
sim.run_for(1)
sim.expect_equal(closed:agent("mrouter"):count("queue_full"), 6)
