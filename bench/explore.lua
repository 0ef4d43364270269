-- Eight members, two of them sending a packet a second, for ten simulated minutes in all.
--
-- With RFC 2022's four minutes of patience for a silent MARS, a mesh may take eleven minutes to
-- settle. Half of it lets the faults, the settling and the check of convergence fit into ten.
local sim = require "atmcast"

local group = "224.1.1.1"
local switches = sim.topology.line { n = 2 }
local hosts = {}
for i = 1, 8 do
  hosts[i] = sim.host("h" .. i, switches[i % 2 + 1])
end
sim.deploy("mesh", {
  hosts = hosts,
  groups = { group },
  repairs = true,
  options = { mars_client = { redirect_timeout = "2min" } },
})
sim.chaos { from = 0, to = "2min" }

for i, host in ipairs(hosts) do
  host:join(group)
  if i <= 2 then
    host:send(group, { bytes = 200, interval = 1 })
  end
end
sim.run_until("10min")
sim.expect_converged()
