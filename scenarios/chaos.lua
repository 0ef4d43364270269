-- Eight hosts under random faults, for `atmcast explore chaos`.
--
-- Two of them send a packet a second, while the others come and go. Faults strike from the first
-- registration on. A run lasts ten minutes, or until the protocols must have found their way back.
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
  moves = sim.param(0, "times that a host moves to another switch while faults strike"),
  reservations = sim.param(0, "times that a host reserves, changes or cancels; only under 'earth'"),
}
local group = "224.1.1.1"

local switches = sim.topology.ring { n = 4, switch = { saal = p.saal } }
local hosts = {}
for i = 1, 8 do
  hosts[i] = sim.host("h" .. i, switches[(i - 1) % 4 + 1])
end

local deployment = { hosts = hosts, groups = { group }, repairs = p.repairs }
if p.backups then
  deployment.mars, deployment.mcs, deployment.standby, deployment.mis = 2, 3, 1, 2
end
if p.sync ~= "none" then
  deployment.mars, deployment.mis = 4, 4
  deployment.sync, deployment.sync_graph = p.sync, p.sync_graph
  local timers = { scsp_heartbeat_interval = p.heartbeat }
  deployment.options = { mars_server = timers, mis = timers }
end
sim.deploy(p.arch, deployment)

local kinds
for kind in p.kinds:gsub("^all$", ""):gmatch("%S+") do
  kinds = kinds or {}
  kinds[#kinds + 1] = kind
end
sim.chaos { from = 0, to = "4min", kinds = kinds, silent = p.silent }

local churn = sim.random("churn")
for i, host in ipairs(hosts) do
  if i <= 2 then
    sim.at(5, function() host:send(group, { bytes = 200, interval = 1 }) end)
  end
  local time, joins = churn:uniform(0, 20), true
  repeat
    local change = joins and host.join or host.leave
    sim.at(time, function() change(host, group) end)
    time, joins = time + churn:uniform(1, 150), not joins
  until i <= 3 or time > 240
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
sim.invariant("reserved", function()
  for _, host in ipairs(hosts) do
    local reservation = host:has_joined(group) and held[host.name]
    if reservation and reservation.state ~= "reserved" then
      return ("expected %s to be reserved, but it is %s"):format(host.name, reservation.state)
    end
  end
end, { kind = "convergence" })

sim.run_until("10min")
sim.expect_converged()
