-- The table in docs/primer.md, "Counting VCs".
local sim = require "atmcast"
local p = sim.params { arch = sim.sweep { "mesh", "mcs", "hms" }, joined = sim.sweep { 0, 2 } }
local group, S, R, N = "224.1.1.1", 3, 5, 12

local switches, hosts = sim.topology.tree { fanout = 4, depth = 2 }, {}
for i = 1, N do
  hosts[i] = sim.host("h" .. i, switches[2 + i % 4])
end
local K = #sim.deploy(p.arch, { hosts = hosts, groups = { group } }).hms

sim.run_until(30)
for i = 1, R do
  hosts[i]:join(group)
end
sim.run_for(5)
for i = 1, S do
  hosts[R - p.joined + i]:send(group, { bytes = 100, interval = 1 })
end
sim.run_for(5)

local expected = {
  mesh = { S, S * R - p.joined, N + 1 },
  mcs = { S + 1, S + R, N + 3 },
  hms = { S + K, S + N + K - 1, N + 2 * K - 1 },
}
local counts = { sim.metric("data_vcs"), sim.metric("data_leaves"), sim.metric("control_vcs") }
sim.expect_equal(counts, expected[p.arch])
