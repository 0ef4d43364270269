-- After a seeded storm of faults and moves, the hierarchy mends itself.
local sim = require "atmcast"
local army = require "_army"

local p = sim.params { storm = sim.sweep { 1, 2, 3, 4, 5, 6, 7, 8 }, faults = 12 }
local random = sim.random("storm " .. p.storm)
local net = army.build {
  standby = random:chance(0.5),
  server = { prune = random:chance(0.5) },
  user = { handover = random:pick { "rejoin", "extend", "race" } },
}
net:start(army.wide)

local function any_host()
  return random:pick(sim.hosts())
end
local function lasting()
  return { duration = random:pick { 0.05, 1, 5, 9, 14, 25 } }
end
local function on_messages(kind, by)
  local count = random:integer(1, 20)
  sim.fault[kind] { message = "HMS", from = any_host(), count = count, by = by, duration = 20 }
end
local strikes = {
  function() sim.fault.crash(any_host(), lasting()) end,
  function() sim.fault.crash(random:pick(sim.switches()), lasting()) end,
  function() sim.fault.hang(any_host(), lasting()) end,
  function() sim.fault.cut(random:pick(sim.links()), lasting()) end,
  function() sim.fault.loss(random:pick(sim.links()), { rate = 0.3, duration = 15 }) end,
  function() sim.fault.reject { from = any_host(), cause = 41, count = 3, duration = 20 } end,
  function() on_messages("delay", random:uniform(0.01, 8)) end,
  function() on_messages(random:pick { "drop", "duplicate", "corrupt" }) end,
  function() any_host():move(random:pick(sim.switches()), { gap = random:pick { 0, 0.1, 3 } }) end,
  function() random:pick({ net.a, net.b, net.c }):move(random:pick { net.g, net.h }) end,
}
for _ = 1, p.faults do
  random:pick(strikes)()
  sim.run_for(random:pick { 0.01, 0.1, 0.6, 3, 7 })
end
sim.run_for(60)

-- A source that has restarted sends in another phase, and each count must fall between two packets.
net.flow:stop()
sim.run_for(1)
net:start(army.wide)
net:expect_whole()
sim.expect_converged()
