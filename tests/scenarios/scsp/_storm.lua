-- Seeded faults at five servers and their links, while members come and go.
local sim = require "atmcast"
local group = require "_group"

local storm = {}

local SERVERS, STORM_S = 5, 200
local GROUPS = { "224.1.1.1", "224.1.1.2", "224.1.1.3" }
local MESSAGES = { "SCSP", "SCSP_CA", "SCSP_CSUS", "SCSP_CSU_REQUEST", "SCSP_CSU_REPLY" }

-- A neighbour is given up after 3 Hellos or 6 transmissions, and is called and greeted within 2
-- Hellos more. The alignment may then hand on a dead server's heartbeat, which lasts one flush.
storm.SERVERS_AGREE_S = (3 + 2) * group.HELLO + 6 * group.RETRANSMIT + group.FLUSH

-- RFC 2022 §5.4: a client misses the maps for 4 min, tries its server for 60 s, and may have to
-- wait 70 s before each other one. It joins within 10 s, and its old server forgets it at a map.
storm.CLIENTS_SETTLE_S = 240 + 70 + SERVERS * 70 + 10 + 60

local function pick_fault(net, random, duration)
  local server = random:pick(net.mars_hosts)
  local struck = { message = random:pick(MESSAGES), from = server, count = random:integer(1, 12),
    duration = duration }
  local cut = random:integer(1, SERVERS - 1)
  return random:pick {
    function() sim.fault.crash(server, { duration = duration }) end,
    function() sim.fault.crash(server, { duration = "10ms" }) end,
    function() sim.fault.hang(server, { duration = duration }) end,
    function() sim.fault.loss(server.link, { rate = "20%", duration = duration }) end,
    function() sim.fault.drop(struck) end,
    function() sim.fault.duplicate(struck) end,
    function() sim.fault.corrupt(struck) end,
    function()
      sim.fault.partition(table.move(net.switches, 1, cut, 1, {}), { duration = duration })
    end,
  }
end

local function members_of(net, address)
  local names = {}
  for _, host in ipairs(net.hosts) do
    names[#names + 1] = host:has_joined(address) and host.name or nil
  end
  table.sort(names)
  return table.concat(names, " ")
end

-- In a full mesh or a ring, the group also survives one server that never comes back.
function storm.run(graph, round, server_options)
  local net = group.deploy("mesh", SERVERS, 2, { sync_graph = graph }, server_options)
  local random = sim.random("storm " .. round)
  local start, live = sim.now(), random:shuffled(net.marses)

  for _ = 1, 60 do
    local host, address = random:pick(net.hosts), random:pick(GROUPS)
    sim.at(start + random:uniform(0, STORM_S), function()
      (host:has_joined(address) and host.leave or host.join)(host, address)
    end)
  end
  for _ = 1, 12 do
    local at = random:uniform(0, STORM_S - 1)
    sim.at(start + at, pick_fault(net, random, random:uniform(1, STORM_S - at)))
  end
  if graph ~= "chain" and round % 2 == 0 then
    local lost = table.remove(live).host
    sim.at(start + random:uniform(0, STORM_S), function() sim.fault.crash(lost) end)
  end

  -- Clients may still be moving then, so it is enough that the servers agree between two moves.
  sim.run_until(start + STORM_S + storm.SERVERS_AGREE_S)
  for _, address in ipairs(GROUPS) do
    local differs = false
    for _, mars in ipairs(live) do
      differs = differs or group.listed(mars, address) ~= group.listed(live[1], address)
    end
    if differs then
      sim.run_for "200ms"
    end
    group.expect_listed(live, group.listed(live[1], address), "agrees on " .. address, address)
  end

  sim.run_until(start + STORM_S + storm.CLIENTS_SETTLE_S)
  for _, address in ipairs(GROUPS) do
    group.expect_listed(live, members_of(net, address), "has the members of " .. address, address)
  end
end

return storm
