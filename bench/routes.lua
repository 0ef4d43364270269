-- Loads a network, and places a call from every switch to another, so that each needs its routes.
local sim = require "atmcast"

local p = sim.params { topology = sim.param("random", "a file, or 'random' for 754 switches") }
local switches = p.topology == "random" and sim.topology.random { n = 754 }
  or sim.topology.load(p.topology, { component = "largest" })

local peers, connected = {}, 0
for i, switch in ipairs(switches) do
  peers[i] = sim.host("peer" .. i, switch):add("lua", {
    on_ack = function(vc)
      connected = connected + 1
      vc:release()
    end,
  })
end
for i, peer in ipairs(peers) do
  peer:call(peers[(i + #peers // 2) % #peers + 1].address)
  sim.run_for(1)
end
sim.run_for(10)
sim.expect_equal(connected, #switches, "every call connects")
