-- sim.deploy puts each kind of server where `places` says, and the others in the middle.
local sim = require "atmcast"
local p = sim.params { arch = sim.sweep { "mesh", "mcs", "hms", "earth" } }
local group = "224.1.1.1"

local s = sim.topology.line { n = 5 }
local hosts = {}
for i, switch in ipairs(s) do
  hosts[i] = sim.host("h" .. i, switch)
end

local function refused(places, part)
  local _, message = pcall(sim.deploy, p.arch,
    { hosts = sim.host("x" .. #sim.hosts(), s[1]), groups = "224.2.2.2", places = places })
  sim.expect(tostring(message):find(part, 1, true), ("'%s' says '%s'"):format(message, part))
end

local servers = sim.deploy(p.arch, {
  hosts = hosts, groups = { group }, mars = 2, mcs = 3, fanout = 2, standby = 1,
  places = { mars = s[1], mcs = { s[5], s[4] }, hms = { s[5] }, mis = s[2] },
})

local function expect_at(list, ...)
  for i, number in ipairs { ... } do
    sim.expect_equal(list[i].switch.name, s[number].name, list[i].name .. "'s switch")
  end
end

if p.arch == "hms" then
  expect_at(servers.hms, 5)
  expect_at(servers.standby, 5)
elseif p.arch == "earth" then
  expect_at(servers.mis, 2)
else
  expect_at(servers.mars, 1, 1)
end
if p.arch == "mcs" then
  expect_at(servers.mcs, 5, 4, 3)
end

sim.run_for(20)
hosts[5]:join(group)
sim.run_for(5)
hosts[1]:send(group, { bytes = 100, interval = 1, count = 3 })
sim.run_for(10)
sim.expect_equal(hosts[5]:received(group), 3, "packets through the placed servers")

refused({ mras = s[1] }, "did you mean 'mars'")
refused({ mars = hosts[1] }, "role 'mars': expected a switch")
refused(s[1], "expected { ROLE =")
