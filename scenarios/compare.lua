-- What a VC mesh, a multicast server, a hierarchy of servers and EARTH cost as a group grows.
--
-- Members all over a backbone arrive one by one, and each sends to the group. Then they take turns
-- to leave and come back. For one seed, every architecture meets the same places, packets and
-- turns. setup_messages counts the signalling for the arrivals; the built-in metrics cover the
-- time after them.
--
-- Plain HMS signals nothing as members come and go, because it floods: every host gets the group's
-- packets, which shows in `unwanted`. "hms-pruned" sends only to members, and so pays for each join.
local sim = require "atmcast"

local p = sim.params {
  arch = sim.sweep({ "mesh", "mcs", "hms", "earth", "hms-pruned" }, "the architecture"),
  members = sim.sweep({ 4, 8, 16, 32, 64 }, "hosts in the group"),
  topology = sim.param("topologies/vbns.gml", "a topology file; its largest part is used"),
  bytes = sim.param(200, "in each IP packet"),
  rate = sim.param(100, "packets a second from all members together; fewer if a link is slow"),
  churn = sim.param(16, "times that a member leaves and comes back"),
}
assert(p.members >= 2 and p.members % 1 == 0, "members must be a whole number, at least 2")
assert(p.churn >= 1 and p.churn % 1 == 0, "churn must be a whole number, at least 1")
assert(p.rate > 0, "rate must be above 0")
local group = "224.1.1.1"

local sites = sim.random("sites"):shuffled(sim.topology.load(p.topology, { component = "largest" }))
local hosts = {}
for i = 1, p.members do
  hosts[i] = sim.host("h" .. i, sites[(i - 1) % #sites + 1])
end

local cell_s = 0 -- on the slowest link
for _, link in ipairs(sim.links()) do
  cell_s = math.max(cell_s, 53 * 8 / link.rate)
end

-- Overload would hide what is compared here, so data takes at most a fifth of any link. And in a
-- mesh an arrival costs two ADD PARTYs for each member, of which a switch handles some 100 a second
-- and a slow link fewer: a turn leaves time for them, and for an EARTH sender's poll.
local cells_per_packet = math.ceil((p.bytes + 20) / 48)
local packets_per_s = math.min(p.rate, 0.2 / (cells_per_packet * cell_s))
local turn_s = math.max(4, p.members * math.max(0.04, 20 * cell_s), 10 / packets_per_s)
sim.record("packets_per_s", packets_per_s)

local is_pruned = p.arch == "hms-pruned"
sim.deploy(is_pruned and "hms" or p.arch, { hosts = hosts, groups = { group }, spread = 2 * turn_s,
  options = is_pruned and { hms_server = { prune = true } } or nil })
sim.run_for(4 * turn_s)

local traffic = { bytes = p.bytes, interval = p.members / packets_per_s, arrivals = "poisson" }
local flows = {}
for i, host in ipairs(hosts) do
  host:join(group)
  host:send(group, { bytes = p.bytes }) -- opens its VC in its own turn
  flows[i] = host:send(group, traffic)
  sim.run_for(turn_s)
end
sim.run_for(5 * turn_s)
sim.record("setup_messages", sim.metric("signalling_messages"))
sim.reset_metrics()

-- A count of VCs hides what a hierarchy is for: its servers share the leaves.
local most_leaves = 0
for _, vc in ipairs(sim.vcs { role = "data" }) do
  most_leaves = math.max(most_leaves, #vc.leaves)
end
sim.record("most_leaves", most_leaves)

local churn = sim.random("churn")
for _ = 1, p.churn do
  local host = churn:pick(hosts)
  host:leave(group)
  sim.run_for(turn_s)
  local before = host:received(group)
  host:join(group)
  sim.run_for(turn_s)
  sim.expect(host:received(group) > before, host.name .. " hears the group again")
end
for _, flow in ipairs(flows) do
  flow:stop()
end
sim.run_for(turn_s)

for _, plot in ipairs {
  { name = "links", y = "vc_links", title = "What switches pay for the group", log_y = true },
  { name = "member-vcs", y = "member_vcs", title = "Data VCs at the busiest member" },
  { name = "server-vcs", y = "server_vcs", title = "Data VCs at the busiest server" },
  { name = "port-vcs", y = "port_vcs", title = "VCs at the busiest port, control VCs included" },
  { name = "leaves", y = "most_leaves", title = "The largest multipoint VC", y_label = "Leaves" },
  { name = "setup", y = "setup_messages", title = "Signalling to build the group",
    y_label = "Signalling messages", log_y = true },
  { name = "signalling", y = "signalling_messages", title = "Signalling as members come and go",
    log_y = true },
  { name = "latency", y = "latency_p50_s", title = "From sender to receiver" },
  { name = "join-latency", y = "join_latency_s", title = "From a join to the first packet" },
  { name = "unwanted", y = "unwanted", title = "Packets that reach hosts which have left",
    log_y = true },
} do
  plot.x, plot.by, plot.x_label = "members", "arch", "Members, all of which send"
  plot.log_x = plot.log_y
  sim.plot(plot)
end
