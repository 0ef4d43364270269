-- RFC 2149 §5.3 and §5.4: one flipped bit in the last HELLO makes DeadFactor 8,195 instead of 3.
local sim = require "atmcast"

local p = sim.params { repair = sim.sweep { false, true } }
local group = "224.1.1.1"

local host = sim.host("h", sim.switch "s")
local active, standby = table.unpack(sim.deploy("mcs", {
  hosts = { host },
  groups = { group },
  mcs = 2,
  options = { mcs = { doubt_timers = p.repair } },
}).mcs)

sim.run_until(30.5)
sim.fault.corrupt { message = "HELLO", from = active, octet = 15, mask = 0x20 }
sim.run_until(31.5)
sim.fault.hang(active)
while standby:agent("mcs"):status().role ~= "active" and sim.now() < 9000 do
  sim.run_for(1)
end

-- From the last HELLO at 31 s: the wait, and then 3 s for the election.
sim.record("takeover_s", sim.now() - 31)
sim.expect_near(sim.metric "takeover_s", (p.repair and 10 * 3 or 8195) + 3, 1)
