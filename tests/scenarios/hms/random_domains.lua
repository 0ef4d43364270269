-- §4.1, §5: on any network, after any boots, moves and outages, each user and server is registered
-- with a nearest server of the level above, and hears that domain's group.
local sim = require "atmcast"

local p = sim.params { story = sim.sweep { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12 } }
local random = sim.random("story " .. p.story)

-- Few different delays, so that there are ties. The distances are worked out here (Floyd-Warshall).
local switches, distance = {}, {}
local unreached = { __index = function() return math.huge end }
local function connect(a, b)
  local ms = random:integer(1, 3)
  sim.link(a, b, { delay = ms .. "ms" })
  distance[a.name][b.name], distance[b.name][a.name] = ms, ms
end
for i = 1, random:integer(3, 10) do
  local switch = sim.switch("s" .. i)
  distance[switch.name] = setmetatable({ [switch.name] = 0 }, unreached)
  for _ = 1, i > 1 and random:integer(1, 2) or 0 do
    local other = random:pick(switches)
    if not sim.link_between(switch, other) then connect(switch, other) end
  end
  switches[i] = switch
end
for _, via in ipairs(switches) do
  for _, from in ipairs(switches) do
    local row = distance[from.name]
    for _, to in ipairs(switches) do
      row[to.name] = math.min(row[to.name], row[via.name] + distance[via.name][to.name])
    end
  end
end

local users = {}
for i = 1, 10 do
  users[i] = sim.host("h" .. i, random:pick(switches))
end
local levels = random:integer(2, 4)
local deployed = sim.deploy("hms", {
  hosts = users,
  levels = levels,
  fanout = levels == 4 and 2 or random:integer(2, 3),
  standby = random:integer(0, 1),
  options = {
    hms_server = { prune = random:chance(0.5) },
    hms_user = { handover = random:pick { "rejoin", "extend", "race" } },
  },
})
local servers = table.move(deployed.standby, 1, #deployed.standby, #deployed.hms + 1, deployed.hms)
local everyone = "224.1.1.1"
for _, user in ipairs(users) do
  user:join(everyone)
end
users[1]:send(everyone, { bytes = 100, interval = 1 })

local function any_host()
  return random:pick(random:pick { users, servers })
end
local function lasting()
  return { duration = random:pick { 0.3, 2, 8, 25 } }
end
local events = {
  function() sim.fault.crash(any_host(), lasting()) end,
  function() sim.fault.hang(any_host(), lasting()) end,
  function() sim.fault.cut(random:pick(sim.links()), lasting()) end,
  function() any_host():move(random:pick(switches), { gap = random:pick { 0, 0.1, 3 } }) end,
  function() random:pick(users):move(random:pick(switches)) end,
}
for _ = 1, 20 do
  random:pick(events)()
  sim.run_for(random:pick { 0, 0.2, 1, 7 })
end
sim.run_for(80)

local in_office = {}
for _, host in ipairs(servers) do
  local status = host:agent("hms_server"):status()
  if status.role == "active" then
    table.insert(in_office, { host = host, status = status })
  end
end
local function expect_at_home(host, status, level)
  local row, least, own = distance[host.switch.name], math.huge, nil
  for _, server in ipairs(in_office) do
    if server.status.level == level then
      least = math.min(least, row[server.host.switch.name])
      own = server.status.unit == status.parent_unit and row[server.host.switch.name] or own
    end
  end
  sim.expect_equal(own, least, "milliseconds from " .. host.name .. " to its parent")
end
for _, server in ipairs(in_office) do
  if server.status.level < levels then
    expect_at_home(server.host, server.status, server.status.level + 1)
  end
end

local function unit_of(user)
  return user:agent("hms_user"):status().parent_unit
end
local home_group = "224.2.2.2"
for _, user in ipairs(users) do
  expect_at_home(user, user:agent("hms_user"):status(), 1)
  user:join(home_group)
end
local source = users[2]:agent("hms_user")
source:set_scope { group = home_group, scope = { highest = 1, extent = unit_of(users[2]) } }
users[2]:send(home_group, { bytes = 100 })
sim.run_for(3)
for i, user in ipairs(users) do
  local is_neighbour = i ~= 2 and unit_of(user) == unit_of(users[2])
  sim.expect_equal(user:received(home_group), is_neighbour and 1 or 0, user.name)
  user:leave(home_group)
end
sim.expect_converged()
