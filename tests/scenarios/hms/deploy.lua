-- sim.deploy shares any number of hosts evenly, and keeps near ones together.
local sim = require "atmcast"
local army = require "_army"

local p = sim.params { hosts = sim.sweep { 1, 3, 13, 16 }, switches = sim.sweep { 1, 4 } }
local group, hosts = "224.1.1.1", {}
local switches = sim.topology.line { n = p.switches }
for i = 1, p.hosts do
  hosts[i] = sim.host("h" .. i, switches[1 + i % p.switches])
end
local servers = sim.deploy("hms", { hosts = hosts, groups = { group }, standby = 2 })
sim.run_until(5)

sim.expect_equal(#servers.hms, 5)
sim.expect_equal(#servers.standby, 10)
for i, host in ipairs(servers.hms) do
  local status = host:agent("hms_server"):status()
  sim.expect_equal(status.level, i == 1 and 2 or 1, "the root comes first")
  sim.expect_equal(servers.standby[2 * i]:agent("hms_server"):status().unit, status.unit)
  if i > 1 then
    sim.expect_between(status.users, p.hosts // 4, (p.hosts + 3) // 4)
  end
end
for _, host in ipairs(hosts) do
  host:join(group)
end
hosts[1]:send(group, { bytes = 100 })
sim.run_for(2)
for i, host in ipairs(hosts) do
  sim.expect_equal(host:received(group), i == 1 and 0 or 1)
  if p.hosts == 16 then
    local server = servers.hms[1 + army.user(host):status().parent_unit]
    sim.expect_equal(server.switch, host.switch, "its server is at its own switch")
  end
end
