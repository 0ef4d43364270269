-- How long each architecture takes to recover when its server crashes, hangs or is cut off.
--
-- The server is the mesh's MARS, the active MCS, or the root of the hierarchy. Each has a standby
-- and its default timers, and it never comes back. failover_s is the gap that members see. A mesh's
-- data outlives its MARS while its membership freezes, so a newcomer joins just after the fault,
-- and new_join_s is the time until it has heard every sender. Run it with --seeds 20 or more.
local sim = require "atmcast"

local p = sim.params {
  arch = sim.sweep({ "mesh", "mcs", "hms" }, "the architecture"),
  fault = sim.sweep({ "crash", "hang", "cut" }, "what happens to the server"),
  topology = sim.param("topologies/vbns.gml", "a GML or GraphML file; its largest part is used"),
  members = sim.param(12, "hosts in the group"),
  senders = sim.param(4, "members that also send"),
  interval = sim.param("100ms", "between a sender's packets, and so the resolution of the times"),
  patience = sim.param("6min", "time after the fault from which a recovery counts as never"),
  repairs = sim.param(false, "mend the known flaws of RFC 2022 and RFC 2149"),
}
local group = "224.1.1.1"

local designs = {
  mesh = { server = "mars", options = { mars = 2, repairs = p.repairs } },
  mcs = { server = "mcs", options = { mcs = 3, repairs = p.repairs } },
  hms = { server = "hms", options = { standby = 1 } },
}
local faults = {
  crash = function(server) sim.fault.crash(server) end,
  hang = function(server) sim.fault.hang(server) end,
  cut = function(server) sim.fault.cut(server.link) end,
}
local design = assert(designs[p.arch], "arch must be mesh, mcs or hms")
local strike = assert(faults[p.fault], "fault must be crash, hang or cut")
assert(p.senders >= 1 and p.senders <= p.members, "senders must be between 1 and members")

local sites = sim.random("sites"):shuffled(sim.topology.load(p.topology, { component = "largest" }))
local hosts = {}
for i = 1, p.members + 1 do
  hosts[i] = sim.host("h" .. i, sites[(i - 1) % #sites + 1])
end
local newcomer, senders = hosts[#hosts], table.move(hosts, 1, p.senders, 1, {})

design.options.hosts, design.options.groups = hosts, { group }
design.options.spread = p.members / 10
local server = sim.deploy(p.arch, design.options)[design.server][1]

-- Starts are staggered, and the fault falls anywhere in the cycle of the slowest periodic message.
local timing = sim.random("timing")
sim.run_for(10 + p.members / 10)
for i = 1, p.members do
  hosts[i]:join(group)
  if senders[i] then
    senders[i]:send(group, { bytes = 200, interval = p.interval })
  end
  sim.run_for(timing:uniform(1, 2))
end
sim.run_for(timing:uniform(5, 65))

local function hears_every_sender(host)
  for _, sender in ipairs(senders) do
    if sender ~= host and host:received(group, sender) == 0 then
      return false
    end
  end
  return true
end

for i = 1, p.members do
  sim.expect(hears_every_sender(hosts[i]), hosts[i].name .. " hears every sender before the fault")
end

sim.reset_metrics()
local deadline = sim.now() + sim.seconds(p.patience)
strike(server)
sim.run_for("200ms") -- for the last packets that got through

local joined = sim.now()
newcomer:join(group)
while sim.now() < deadline and not hears_every_sender(newcomer) do
  sim.run_for(p.interval)
end
sim.record("new_join_s", hears_every_sender(newcomer) and sim.now() - joined or nil)
sim.run_until(math.max(deadline, sim.now()))

sim.plot {
  name = "failover", kind = "distribution", x = "fault", y = "failover_s", by = "arch",
  title = "Until every member hears every sender again", x_label = "Fault at the server",
}
sim.plot {
  name = "phases", kind = "bars", x = "fault", by = "arch",
  y = { "failover_detection_s", "failover_takeover_s", "failover_setup_s" },
  title = "What the failover time goes on", x_label = "Fault at the server",
}
sim.plot {
  name = "new-join", kind = "distribution", x = "fault", y = "new_join_s", by = "arch",
  title = "Until a join made during the failure works", x_label = "Fault at the server",
  y_label = "Time until the newcomer hears every sender", log_y = true,
}
