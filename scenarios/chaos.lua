-- Eight hosts under random faults, for `atmcast explore chaos`.
--
-- Three of them send a packet a second to two groups. While faults strike, from the first
-- registration on, all of them join, leave, send, reserve and move. In the end the protocols must
-- have found their way back, and must release the VCs that have fallen idle.
local sim = require "atmcast"

local p = sim.params {
  arch = sim.sweep({ "mesh", "mcs", "hms", "earth" }, "the architecture"),
  backups = sim.param(true, "whether each kind of server has standbys"),
  sync = sim.param("none", "'scsp' makes the MARSs or MISs a group of four"),
  sync_graph = sim.param("ring", "that group's links: 'mesh', 'ring' or 'chain'"),
  heartbeat = sim.param("1min", "its heartbeat interval; a short one lets faults cause a flush"),
  repairs = sim.param(false, "whether the flaws of the specifications are repaired"),
  kinds = sim.param("all", "the kinds of fault, with spaces between them"),
  silent = sim.param(false, "whether half of the cuts are silent"),
  saal = sim.param("assured", "'sscop' lets loss and noise strike signalling"),
  moves = sim.param(0, "further times that a host moves to another switch"),
  reservations = sim.param(0, "further times that a host reserves or cancels; only under 'earth'"),
  permanent = sim.param(true, "whether some faults last very long, or never end"),
  vary = sim.param(true, "whether the seed also picks options, and an operator's commands"),
}
local group, second, unserved = "224.1.1.1", "224.1.1.2", "224.1.1.3"
local has_mars = p.arch == "mesh" or p.arch == "mcs"

-- The first value is the default, and comes in half of the runs.
local dice = sim.random("options")
local function either(usual, ...)
  if p.vary and dice:chance(0.5) then
    return dice:pick { ... }
  end
  return usual
end

local switches = sim.topology.ring { n = 4, switch = { saal = p.saal, uni = either("3.1", "3.0") } }
local hosts = {}
for i = 1, 8 do
  hosts[i] = sim.host("h" .. i, switches[(i - 1) % 4 + 1])
end

local idle = either(nil, 60)
local options = {
  mars_server = { mtu = either(nil, 140), first_sequence = either(nil, 0x7FFFFFF0, 0xFFFFFFF0) },
  mars_client = { data_vc_idle = idle, mars_vc_idle = either(nil, 60), window = either(nil, 1) },
  mcs = { data_vc_idle = idle },
  hms_server = { prune = either(false, true) },
  hms_user = { idle_time = idle, handover = either(nil, "extend", "race") },
  mis = { heterogeneity = either(nil, "full", "limited") },
  earth_client = { window = either(nil, 1) },
}
local deployment = { hosts = hosts, groups = { group, second }, repairs = p.repairs }
deployment.options = options
if p.backups then
  deployment.mars, deployment.mcs, deployment.standby, deployment.mis = 2, 3, 1, 2
end
if p.sync ~= "none" then
  deployment.mars, deployment.mis = 4, 4
  deployment.sync, deployment.sync_graph = p.sync, p.sync_graph
  options.mars_server.scsp_heartbeat_interval = p.heartbeat
  options.mis.scsp_heartbeat_interval = p.heartbeat
end
local servers = sim.deploy(p.arch, deployment)

local kinds
for kind in p.kinds:gsub("^all$", ""):gmatch("%S+") do
  kinds = kinds or {}
  kinds[#kinds + 1] = kind
end
sim.watch { reservations = "2min", message_rate = 10 }
sim.chaos {
  from = 0,
  to = "4min",
  kinds = kinds,
  silent = p.silent,
  permanent = p.permanent,
  churn = hosts,
  changes = { "join", "send", "move", p.arch == "earth" and "reserve" or nil },
  groups = { group, second, unserved, has_mars and "ff0e::1" or nil },
}

local story = sim.random("story")
local function soon(action) sim.at(story:uniform(0, 20), action) end
for i = 1, 5 do
  soon(function() hosts[i]:join(group) end)
end
soon(function() hosts[6]:join(second) end)
sim.at(story:uniform(20, 240), function() hosts[5]:leave(group) end)
sim.at(5, function()
  for i, destination in ipairs { group, group, second } do
    hosts[i]:send(destination, { bytes = 200, interval = 1 })
  end
end)
if p.arch == "earth" then
  soon(function() hosts[3]:reserve(group, { sender = hosts[1] }) end)
  soon(function() hosts[4]:reserve(group, { rate = 400 }) end)
elseif has_mars and either(false, true) then
  local block = { through = "224.1.1.255" }
  soon(function() hosts[8]:join("224.1.1.0", block) end)
  sim.at(story:uniform(20, 240), function() hosts[8]:leave("224.1.1.0", block) end)
end

-- In some runs an operator does something, and undoes it later. An agent that is down may refuse.
local function operate(act, undo)
  local start = story:uniform(10, 200)
  sim.at(start, function() pcall(act) end)
  sim.at(start + story:pick { 0.001, 1, 35 }, function() pcall(undo) end)
end
local function withdraw(agent)
  operate(function() agent:deregister() end, function() agent:register() end)
end
if p.vary and story:chance(0.25) then
  local host, mars = hosts[story:integer(1, 4)], servers.mars or {}
  if p.arch == "hms" then
    local function leave() host:agent("hms_user"):leave_session { group = group } end
    operate(leave, leave)
  elseif p.arch == "mcs" and story:chance(0.5) then
    local mcs = servers.mcs[1]:agent("mcs")
    if story:chance(0.5) then
      withdraw(mcs)
    else
      operate(function() mcs:unserve(second) end, function() mcs:serve(second) end)
    end
  elseif mars[2] and story:chance(0.5) then
    local first, other = mars[1]:agent("mars_server"), mars[2]:agent("mars_server")
    operate(function() first:redirect(other) end, function() first:redirect(first) end)
  elseif has_mars then
    withdraw(host:agent("mars_client"))
  end
end

local travel = sim.random("moves")
for _ = 1, p.moves do
  local host, target = travel:pick(hosts), travel:pick(switches)
  local gap = travel:pick { 0, 0.1, 3 }
  sim.at(travel:uniform(5, 240), function() host:move(target, { gap = gap }) end)
end

-- Each host has one reservation at most: from one sender, from both by name, or from all.
local wishes, held = sim.random("reservations"), {}
for _ = 1, p.arch == "earth" and p.reservations or 0 do
  local host, rate = hosts[wishes:integer(3, 8)], wishes:integer(0, 4) * 400
  local sender = wishes:pick { hosts[1], hosts[2], { hosts[1], hosts[2] }, false } or nil
  sim.at(wishes:uniform(5, 240), function()
    if held[host.name] then
      held[host.name]:cancel()
    end
    held[host.name] = rate > 0 and host:reserve(group, { sender = sender, rate = rate }) or nil
  end)
end

sim.run_until("4min")
local _, excuse = sim.expect_converged()

-- Under HMS only a source can end its session: see findings/hung_source.
for _, host in ipairs(p.arch == "hms" and hosts or {}) do
  excuse = excuse or host.link.up and not host.working
end

if idle and not excuse and (has_mars or p.arch == "hms" or p.arch == "earth") then
  for _, flow in ipairs(sim.flows()) do
    flow:stop()
  end
  sim.run_for("6min")
  for _, vc in ipairs(sim.vcs { role = "data" }) do
    sim.expect(not vc.root.working, vc.root.name .. " keeps a VC that has been idle for 6 min")
  end
end
