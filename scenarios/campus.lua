-- Which architecture copes with many groups, members that come and go, and a server's crash.
--
-- Hosts all over a backbone join and leave groups of Zipf popularity, and a fifth of the members
-- send in bursts. For one seed, every architecture meets the same joins and packets. Each switch
-- port has room for max_vcs VCs, control VCs included. The metrics leave out a warm-up,
-- which the plots over time show.
--
-- Halfway through, a server crashes for good: the mesh's MARS, the active MCS, the root of the
-- hierarchy, or EARTH's MIS. Each has a standby and its default timers. failover_s is the longest
-- interruption of traffic that had been flowing, and failover_join_s how long joins were held up.
local sim = require "atmcast"

local p = sim.params {
  arch = sim.sweep({ "mesh", "mcs", "hms", "earth" },
    "the design; also hms-pruned, and those of --with"),
  hosts = sim.param(200, "that join, leave and send"),
  groups = sim.param(20, "of which the first has half of the hosts, and the kth 1/k of that"),
  topology = sim.param("topologies/vbns.gml", "a topology file; its largest part is used"),
  max_vcs = sim.param(256, "at each switch port; 0 for no limit"),
  stay = sim.param("2min", "the mean time from a join to its leave"),
  bytes = sim.param(200, "in each IP packet"),
  interval = sim.param("250ms", "between the packets of a burst"),
  duration = sim.param("3min", "of the measurement"),
  crash = sim.param(true, "whether the server crashes"),
  role = sim.param("", "that of the server which crashes, if not the design's usual one"),
}
assert(p.hosts >= 2 and p.hosts % 1 == 0, "hosts must be a whole number, at least 2")
assert(sim.seconds(p.duration) > 0, "duration must be above 0")

local designs = {
  ["mesh"] = { arch = "mesh", role = "mars", options = { mars = 2 } },
  ["mcs"] = { arch = "mcs", role = "mcs", options = { mcs = 3 } },
  ["hms"] = { arch = "hms", role = "hms", options = { standby = 1 } },
  ["hms-pruned"] = { arch = "hms", role = "hms",
    options = { standby = 1, options = { hms_server = { prune = true } } } },
  ["earth"] = { arch = "earth", role = "mis", options = { mis = 2 } },
}
local design = designs[p.arch] or { arch = p.arch, options = {} }

-- An architecture in Lua has no usual role, and loses a server of its first, by the alphabet.
local function choose_server(servers)
  local role = p.role ~= "" and p.role or design.role
  for name, list in pairs(servers) do
    if #list > 0 and name == (role or name) then
      return list[1]
    end
  end
  error(("%s has no server%s; see the parameters role and crash"):format(
    p.arch, role and (" of the role '%s'"):format(role) or ""))
end

local sites = sim.random("sites"):shuffled(sim.topology.load(p.topology,
  { component = "largest", switch = { max_vcs = p.max_vcs ~= 0 and p.max_vcs or nil } }))
local hosts = {}
for i = 1, p.hosts do
  hosts[i] = sim.host("h" .. i, sites[(i - 1) % #sites + 1])
end

-- Registrations and the first joins take turns, since a switch sets up only some 100 calls a second.
local turn_s = math.max(5, p.hosts / 10)
local workload = sim.workload {
  hosts = hosts, groups = p.groups, stay = p.stay, start = 1.5 * turn_s, spread = 2 * turn_s,
  flow = { bytes = p.bytes, interval = p.interval, arrivals = "on_off", on = "2s", off = "4s" },
}
design.options.hosts, design.options.groups, design.options.spread = hosts, workload.groups, turn_s
local servers = sim.deploy(design.arch, design.options)
local server = p.crash and choose_server(servers)
sim.run_for(4.5 * turn_s)
sim.reset_metrics()

sim.run_for(sim.seconds(p.duration) / 2)
if server then
  sim.fault.crash(server)
end
sim.run_for(sim.seconds(p.duration) / 2)

for _, plot in ipairs {
  { name = "port-vcs", x = "time", y = "port_vcs", title = "VCs at the busiest port" },
  { name = "refused", x = "time", y = "calls_refused", title = "Calls that fail" },
  { name = "delivery", x = "time", y = "delivery_ratio", title = "Packets that arrive" },
  { name = "joins", over = "joins", y = "join_setup_s", log_x = true,
    title = "From a join until its path is ready" },
  { name = "latency", over = "packets", y = "latency_s", log_x = true,
    title = "From sender to receiver" },
  { name = "losses", stacked = true, title = "Lost packets, by cause", y_label = "Packets",
    y = { "lost_no_path", "lost_queue", "lost_link", "lost_node", "lost_agent", "lost_left" } },
  { name = "unwanted", y = "unwanted", log_y = true,
    title = "Packets that reach hosts outside their group" },
  { name = "largest-group", y = "join_setup_s", group = workload.groups[1],
    title = "The mean time that a join takes in the largest group" },
} do
  plot.by = "arch"
  sim.plot(plot)
end
if server then
  sim.plot {
    name = "failover", title = "After the crash: traffic interrupted, and joins held up",
    x = "arch", kind = "bars", y = { "failover_s", "failover_join_s" }, x_label = "",
  }
end
