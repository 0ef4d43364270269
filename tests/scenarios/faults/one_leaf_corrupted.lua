-- The leaves of a VC share the parsing of a frame, yet each must judge the octets that it got.
local sim = require "atmcast"

local group = "224.1.1.1"
local switch = sim.switch("s")
local hosts = {}
for i = 1, 4 do
  hosts[i] = sim.host("h" .. i, switch)
end
sim.deploy("mesh", { hosts = hosts, groups = { group } })
sim.run_until(10)

-- h2 is served between h1 and h3, so a sound copy is read both before and after its own.
sim.fault.corrupt { message = "MARS_JOIN", to = hosts[2], octet = 45, mask = 0x01 }
hosts[4]:join(group)
sim.run_for(1)
for i, host in ipairs(hosts) do
  sim.expect_equal(host:agent("mars_client"):count("bad_checksum"), i == 2 and 1 or 0, host.name)
end
