-- A host that moves under a mesh or an MCS registers afresh, and is heard and hears again.
local sim = require "atmcast"

local p = sim.params { arch = sim.sweep { "mesh", "mcs" } }
local group, switches = "224.1.1.1", sim.topology.line { n = 3 }
local stays, moves = sim.host("stays", switches[1]), sim.host("moves", switches[2])
sim.deploy(p.arch, { hosts = { stays, moves }, groups = { group } })
sim.run_until(20)
for _, host in ipairs { stays, moves } do
  host:join(group)
  host:send(group, { bytes = 100, interval = 0.1 })
end
sim.run_for(20.05)

local address, link = moves.agents[1].address, moves.link
moves:move(switches[3], { gap = 1, link = { delay = "3ms" } })
sim.run_for(0.99)
sim.expect(not moves.link.up and moves.agents[1].address == address, "it is in the gap")
sim.run_for(30.01)
sim.expect(moves.switch == switches[3] and moves.agents[1].address ~= address, "it has arrived")
sim.expect(moves.link.up and not link.up, "on a new link")
sim.expect_near(moves.link.delay, 0.003, 1e-12)

local heard = { stays:received(group), moves:received(group) }
sim.run_for(2)
sim.expect_equal(stays:received(group) - heard[1], 20)
sim.expect_equal(moves:received(group) - heard[2], 20)
