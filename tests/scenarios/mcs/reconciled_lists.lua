-- With `reconcile`, a list that was parted ends up with one active MCS, whom all others follow.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { away = sim.sweep { 1, 2, 3, 4 }, lasting = sim.sweep { 3.5, 5, 8, 20 } }
local net = cluster.deploy("mcs", 2, { mcs = 4, options = { mcs = { reconcile = true } } })
cluster.stream(net)
sim.fault.cut(net.mcs_hosts[p.away].link, { duration = p.lasting })
if p.away > 1 then
  sim.fault.hang(net.mcs_hosts[1], { duration = p.lasting + 1 })
end
sim.run_for(p.lasting + 120)

local roles = { active = 0, standby = 0 }
for _, mcs in ipairs(net.mcses) do
  local role = mcs:status().role
  roles[role] = (roles[role] or 0) + 1
end
sim.expect_equal(roles, { active = 1, standby = 3 })
sim.expect_equal(cluster.rate(net.hosts[2]), 10)
