-- When a mesh beats a multicast server, and when a hierarchy beats both.
--
-- Four regions lie on a ring, 5 ms apart, each with three sites of four members. Some of them send,
-- with a given load in all. The group spans the network, or with `regional` each region has its
-- own. One member then leaves and comes back, and join_messages counts the signalling for its join.
local sim = require "atmcast"

local p = sim.params {
  arch = sim.sweep({ "mesh", "mcs", "hms" }, "the architecture"),
  senders = sim.sweep({ 1, 2, 4, 8, 16, 48 }, "members that also send, spread over the regions"),
  mbps = sim.param(1, "megabits of IP packets a second, from all senders together"),
  regional = sim.param(false, "whether each region has a group of its own"),
  packets = sim.param(4000, "packets that are measured"),
}
local regions, members, bytes = 4, 48, 1500
assert(p.senders >= 1 and p.senders <= members, "senders must be from 1 to 48")
assert(p.mbps > 0, "mbps must be above 0")

local hubs = sim.topology.ring { n = regions, link = { delay = "5ms" } }
local sites, hosts, groups = {}, {}, {}
for i = 1, 3 * regions do
  sites[i] = sim.switch("site" .. i)
  sim.link(sites[i], hubs[(i - 1) % regions + 1], { delay = "500us" })
end
for i = 1, members do
  hosts[i] = sim.host("h" .. i, sites[(i - 1) % #sites + 1])
end
for region = 1, p.regional and regions or 1 do
  groups[region] = "224.1.1." .. region
end

-- HMS prunes, so that it too pays for a join.
sim.deploy(p.arch, { hosts = hosts, groups = groups, spread = 5,
  options = { hms_server = { prune = true } } })
sim.run_for(10)

local function group_of(number)
  return groups[(number - 1) % #groups + 1]
end

local function join(number)
  local user = p.regional and p.arch == "hms" and hosts[number]:agent "hms_user"
  local scope = user and { highest = 1, extent = user:status().parent_unit } or nil
  hosts[number]:join(group_of(number), { scope = scope })
end

for i = 1, members do
  join(i)
end
for i = 1, p.senders do
  sim.run_for(1)
  hosts[i]:send(group_of(i), { bytes = bytes }) -- opens its VC
end
sim.run_for(5)

-- The last member of the first region's group.
local guest = members - regions + 1
hosts[guest]:leave(group_of(guest))
sim.run_for(5)
local before = sim.metric "signalling_messages"
join(guest)
sim.run_for(5)
sim.record("join_messages", sim.metric "signalling_messages" - before)

sim.reset_metrics()
local interval = p.senders * bytes * 8 / (p.mbps * 1e6)
local count = math.ceil(p.packets / p.senders)
for i = 1, p.senders do
  hosts[i]:send(group_of(i),
    { bytes = bytes, interval = interval, arrivals = "poisson", count = count })
end
repeat
  sim.run_for(1)
until sim.metric "sent" == count * p.senders
sim.run_for(1)

for _, plot in ipairs {
  { name = "links", y = "vc_links", title = "What switches pay for the group", log_y = true },
  { name = "join", y = "join_messages", title = "Signalling for one join", log_y = true,
    y_label = "Signalling messages" },
  { name = "latency", y = "latency_p50_s", title = "From sender to receiver" },
  { name = "delivery", y = "delivery_ratio", title = "Packets that arrive" },
} do
  plot.x, plot.by, plot.x_label, plot.log_x = "senders", "arch", "Senders among 48 members", true
  sim.plot(plot)
end
