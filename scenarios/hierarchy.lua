-- How the depth and fan-out of an HMS hierarchy trade VCs at a server against latency.
--
-- The same members on the same tree of switches are served by hierarchies of each shape. A server
-- holds a control path for each child, so its VCs count both planes, in the busiest server.
local sim = require "atmcast"

local p = sim.params {
  levels = sim.sweep({ 1, 2, 3, 4 }, "levels of servers"),
  fanout = sim.sweep({ 2, 3, 4 }, "servers under each higher server"),
  members = sim.param(128, "hosts in the group"),
  senders = sim.param(4, "members that also send"),
}
assert(p.senders >= 1 and p.senders <= p.members, "senders must be from 1 to members")
local group = "224.1.1.1"

local switches = sim.topology.tree { fanout = 4, depth = 3, link = { delay = "500us" } }
local hosts = {}
for i = 1, p.members do
  hosts[i] = sim.host("h" .. i, switches[#switches - (i - 1) % 16])
end

-- A switch sets up some 100 calls a second, and each member needs a few.
local settling_s = 5 + p.members / 20
local servers = sim.deploy("hms", {
  hosts = hosts,
  groups = { group },
  levels = p.levels,
  fanout = p.fanout,
  spread = settling_s,
}).hms
sim.run_for(2 * settling_s)
for _, host in ipairs(hosts) do
  host:join(group)
end
for i = 1, p.senders do
  hosts[i]:send(group, { bytes = 1500 })
end
sim.run_for(settling_s)

sim.reset_metrics()
for i = 1, p.senders do
  hosts[i]:send(group, { bytes = 1500, interval = 0.2, arrivals = "poisson", count = 20 })
end
sim.run_for(20)
sim.expect_equal(sim.metric("delivery_ratio"), 1, "every member hears every packet")

local most_vcs, most_leaves = 0, 0
for _, server in ipairs(servers) do
  local rooted = sim.vcs { root = server }
  most_vcs = math.max(most_vcs, #rooted + #sim.vcs { leaf = server })
  for _, vc in ipairs(rooted) do
    most_leaves = math.max(most_leaves, #vc.leaves)
  end
end
sim.record("servers", #servers)
sim.record("all_server_vcs", most_vcs)
sim.record("most_leaves", most_leaves)

for _, plot in ipairs {
  { name = "server-vcs", y = "all_server_vcs", title = "Control and data VCs at the busiest server",
    y_label = "VCs" },
  { name = "leaves", y = "most_leaves", title = "The largest multipoint call", y_label = "Leaves" },
  { name = "latency", y = "latency_p50_s", title = "From sender to receiver" },
  { name = "links", y = "vc_links", title = "What switches pay: links occupied by data VCs" },
} do
  plot.x, plot.by, plot.x_label = "levels", "fanout", "Levels of servers"
  sim.plot(plot)
end
