-- How long each architecture takes to recover when its server crashes, hangs or is cut off.
-- A silent cut is one that neither end of the link sees, so that only timers find it.
--
-- The server is the mesh's MARS, the active MCS, the root of the hierarchy, or EARTH's MIS. Each has
-- a standby and its default timers, and never comes back. Its loss does two kinds of harm:
--
-- An interruption: traffic that was flowing stops. failover_s runs from the fault to the last
-- recovery, and silence_s is how much of the traffic a sender and receiver pair lost, on average.
--
-- Frozen membership: new joins do not work. A newcomer joins just after the fault. failover_join_s
-- runs from the fault until its join is first served, and new_join_s from its join until it has heard
-- every sender.
--
-- A mesh's VCs outlive its MARS, so its failover_s can be 0 while its membership is frozen for
-- minutes. A plain mesh loses packets only at a member that has yet to notice a hang, and shares its
-- Cluster Member ID with a sender that has moved; "mesh-repaired" keeps the IDs apart. Run this with
-- --seeds 20 or more.
local sim = require "atmcast"

local p = sim.params {
  arch = sim.sweep({ "mesh", "mesh-repaired", "mcs", "hms", "earth" },
    "the design; also mcs-repaired, earth-repaired, and those of --with"),
  role = sim.param("", "that of the server which fails, if not the design's usual one"),
  fault = sim.sweep({ "crash", "hang", "cut", "silent-cut" }, "what happens to the server"),
  topology = sim.param("topologies/vbns.gml", "a GML or GraphML file; its largest part is used"),
  members = sim.param(12, "hosts in the group"),
  senders = sim.param(4, "members that also send"),
  interval = sim.param("100ms", "between a sender's packets, and so the resolution of the times"),
  patience = sim.param("10min", "time after the fault from which a recovery counts as never"),
}
local group = "224.1.1.1"

local designs = {
  ["mesh"] = { arch = "mesh", server = "mars", options = { mars = 2 } },
  ["mesh-repaired"] = { arch = "mesh", server = "mars", options = { mars = 2, repairs = true } },
  ["mcs"] = { arch = "mcs", server = "mcs", options = { mcs = 3 } },
  ["mcs-repaired"] = { arch = "mcs", server = "mcs", options = { mcs = 3, repairs = true } },
  ["hms"] = { arch = "hms", server = "hms", options = { standby = 1 } },
  ["earth"] = { arch = "earth", server = "mis", options = { mis = 2 } },
  ["earth-repaired"] = { arch = "earth", server = "mis", options = { mis = 2, repairs = true } },
}
for _, name in ipairs(sim.architectures()) do
  designs[name] = { arch = name, options = {} }
end
local faults = {
  crash = function(server) sim.fault.crash(server) end,
  hang = function(server) sim.fault.hang(server) end,
  cut = function(server) sim.fault.cut(server.link) end,
  ["silent-cut"] = function(server) sim.fault.cut(server.link, { silent = true }) end,
}

local function choose(name, choices)
  local names = {}
  for key in pairs(choices) do
    names[#names + 1] = key
  end
  return choices[p[name]]
    or error(("%s is '%s', not one of: %s"):format(name, p[name], table.concat(names, ", ")), 2)
end

-- An architecture in Lua loses the first server of its first role, by the alphabet.
local function choose_server(servers, usual_role)
  local roles = {}
  for role, list in pairs(servers) do
    roles[#roles + 1] = #list > 0 and role or nil
  end
  assert(#roles > 0, p.arch .. " has no server that could fail")
  if p.role == "" and not usual_role and #roles > 1 then
    warn(("%s loses a server of the role '%s'; --set role chooses"):format(p.arch, roles[1]))
  end
  local role = p.role ~= "" and p.role or usual_role or roles[1]
  return (servers[role] or {})[1]
    or error(("role is '%s', not one of: %s"):format(role, table.concat(roles, ", ")), 2)
end

local design, strike = choose("arch", designs), choose("fault", faults)
assert(p.members >= 2 and p.members % 1 == 0, "members must be a whole number, at least 2")
assert(p.senders >= 1 and p.senders <= p.members, "senders must be between 1 and members")

local sites = sim.random("sites"):shuffled(sim.topology.load(p.topology, { component = "largest" }))
local hosts = {}
for i = 1, p.members + 1 do
  hosts[i] = sim.host("h" .. i, sites[(i - 1) % #sites + 1])
end
local members = table.move(hosts, 1, p.members, 1, {})
local senders = table.move(hosts, 1, p.senders, 1, {})
local newcomer = hosts[#hosts]

local function hears_every_sender(host)
  for _, sender in ipairs(senders) do
    if sender ~= host and host:received(group, sender) == 0 then
      return false
    end
  end
  return true
end

local function received_by_members()
  local total = 0
  for _, member in ipairs(members) do
    total = total + member:received(group)
  end
  return total
end

-- Starts are staggered, since a switch sets up only some 100 calls a second.
local turn_s = math.max(2, p.members / 10)
design.options.hosts, design.options.groups, design.options.spread = hosts, { group }, turn_s
local server = choose_server(sim.deploy(design.arch, design.options), design.server)
sim.run_for(5 * turn_s)
for _, member in ipairs(members) do
  member:join(group)
  sim.run_for(0.1)
end
for _, sender in ipairs(senders) do
  sim.run_for(turn_s)
  sender:send(group, { bytes = 64 })
end
sim.run_for(turn_s)

-- The fault falls anywhere in the cycle of the slowest periodic message, MARS_REDIRECT_MAP.
local timing = sim.random("timing")
sim.run_for(timing:uniform(0, 60))
local received_before, flows = received_by_members(), {}
for i, sender in ipairs(senders) do
  flows[i] = sender:send(group, { bytes = 64, interval = p.interval })
  sim.run_for(timing:uniform(0, 1))
end
sim.run_for(turn_s)
for _, member in ipairs(members) do
  sim.expect(hears_every_sender(member), member.name .. " hears every sender before the fault")
end

local deadline = sim.now() + sim.seconds(p.patience)
strike(server)
sim.run_for("200ms") -- for the last packets that got through

local joined = sim.now()
newcomer:join(group)
while sim.now() < deadline and not hears_every_sender(newcomer) do
  sim.run_for(p.interval)
end
sim.record("new_join_s", hears_every_sender(newcomer) and sim.now() - joined or nil)

-- A minute outlasts RFC 2022's random waits to register, join and revalidate.
repeat
  sim.run_for("1min")
until sim.metric("unrecovered_pairs") == 0 or sim.now() >= deadline

local due = 0
for _, flow in ipairs(flows) do
  flow:stop()
  due = due + flow.sent * (#members - 1)
end
sim.run_for(turn_s)
local lost = due - (received_by_members() - received_before)
sim.record("silence_s", lost * sim.seconds(p.interval) / (#senders * (#members - 1)))

-- Each run asks for the plots that it belongs in.
local after = ("after a %s of the server"):format(p.fault)
sim.plot {
  name = "failover-" .. p.fault, title = "Interruption: until traffic flows again, " .. after,
  kind = "distribution", y = "failover_s", by = "arch", where = { fault = p.fault }, log_x = true,
}
sim.plot {
  name = "new-join-" .. p.fault, title = "Frozen membership: until a new join works, " .. after,
  kind = "distribution", y = "new_join_s", by = "arch", where = { fault = p.fault }, log_x = true,
  x_label = "Time to hear every sender",
}
sim.plot {
  name = "harm-" .. p.fault, title = "Interruption and frozen membership, " .. after,
  kind = "bars", x = "arch", y = { "failover_s", "failover_join_s" }, where = { fault = p.fault },
  x_label = "",
}
sim.plot {
  name = "silence", title = "Traffic that a sender and receiver pair loses, on average",
  kind = "bars", x = "fault", y = "silence_s", by = "arch",
  x_label = "Fault at the server", y_label = "Silence",
}
if sim.metric("failover_s") ~= 0 then
  sim.plot {
    name = "phases-" .. p.arch, title = "What the failover time goes on: " .. p.arch,
    kind = "bars", stacked = true, x = "fault", where = { arch = p.arch },
    y = { "failover_detection_s", "failover_takeover_s", "failover_setup_s" },
    x_label = "Fault at the server",
  }
end
