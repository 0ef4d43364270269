-- A hierarchy whose users, servers and switches move under random faults, for `atmcast explore`.
--
-- Three levels of HMS servers carry a group for everyone, and a second one within one battalion.
-- The seed chooses the protocol's options, what moves, and where to.
local sim = require "atmcast"

local p = sim.params {
  standby = sim.sweep({ 0, 1 }, "further candidates for each server's place"),
  moves = sim.param(6, "times that something moves while faults strike"),
}
local everyone, battalion = "224.1.1.1", "224.2.2.2"
local faults_end = 90
local random = sim.random("story")

local switches = sim.topology.tree { fanout = 2, depth = 3, link = { delay = "1ms" } }
local battalions, companies = { table.unpack(switches, 2, 3) }, { table.unpack(switches, 4, 7) }
local hosts = {}
for i = 1, 6 do
  hosts[i] = sim.host("h" .. i, companies[(i - 1) % 4 + 1])
end

local servers = sim.deploy("hms", {
  hosts = hosts,
  levels = 3,
  fanout = 2,
  standby = p.standby,
  options = {
    hms_server = {
      prune = random:chance(0.5),
      outsiders = random:pick { "accept", "redirect" },
    },
    hms_user = {
      handover = random:pick { "rejoin", "extend", "race" },
      locate = random:pick { "query", "registry" },
      join_path = random:pick { "hierarchy", "direct" },
    },
  },
})
sim.watch { message_rate = 10 }
sim.chaos { to = faults_end, permanent = true, churn = hosts, groups = { everyone, "224.3.3.3" } }

-- Half of the scope's members are outside it, and so are guests.
local scope = { highest = 2, extent = 1 }
for i, host in ipairs(hosts) do
  sim.at(random:uniform(0, 20), function() host:join(everyone) end)
  if i % 3 ~= 0 then
    sim.at(random:uniform(0, 4), function() host:join(battalion, { scope = scope }) end)
  end
end
sim.at(random:uniform(20, faults_end), function() hosts[6]:leave(everyone) end)
sim.at(5, function()
  hosts[3]:send(everyone, { bytes = 100, interval = 1 })
  hosts[1]:send(battalion, { bytes = 100, interval = 1 })
end)

local plans = {
  function() return random:pick(hosts), random:pick(switches) end,
  function() return random:pick(servers.hms), random:pick(switches) end,
  function() return random:pick(companies), random:pick(battalions) end,
}
for _ = 1, p.moves do
  local mover, target = random:pick(plans)()
  local gap = random:pick { 0, 0.1, 3, 15 }
  sim.at(random:uniform(5, faults_end - gap), function() mover:move(target, { gap = gap }) end)
end

sim.run_until(faults_end)
sim.expect_converged()
