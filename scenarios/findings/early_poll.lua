-- EARTH: senders poll a standby before the members have found it, and drop them all.
local sim = require "atmcast"

local p = sim.params {
  repair = sim.sweep { false, true },
  shared = sim.param(false, "the servers share their members by SCSP, as in MIS draft §2.3"),
}
local group = "224.1.1.1"

local switch = sim.switch "s"
local hosts = {}
for i = 1, 5 do
  hosts[i] = sim.host("h" .. i, switch)
end
local servers = sim.deploy("earth", {
  hosts = hosts,
  mis = 2,
  sync = p.shared and "scsp" or nil,
  options = { earth_client = { grace = p.repair and "60s" or 0 } },
})
for i = 2, #hosts do
  hosts[i]:join(group)
end
sim.run_until(2)
hosts[1]:send(group, { bytes = 100, interval = "200ms", count = 400 })
sim.run_until(5)

sim.fault.hang(servers.mis[1])
sim.run_until(90)

local missing = sim.metric "sent" * (#hosts - 1) - sim.metric "delivered"
sim.record("missing", missing)
sim.expect_equal(missing == 0, p.repair or p.shared, "whether every packet arrives")
