-- RFC 2022 §5.4.1: senders that trust a restarted MARS at once drop
-- members that have yet to join again.
local sim = require "atmcast"

local p = sim.params { repair = sim.sweep { false, true } }
local group = "224.1.1.1"

local switch = sim.switch "s"
local hosts = {}
for i = 1, 8 do
  hosts[i] = sim.host("h" .. i, switch)
end
local servers = sim.deploy("mesh", {
  hosts = hosts,
  options = { mars_client = p.repair and {} or { rejoin_grace = 0 } },
})
for _, host in ipairs(hosts) do
  host:join(group)
end
sim.run_until(2)
for _, host in ipairs(hosts) do
  host:send(group, { bytes = 100, interval = "200ms", count = 300 })
end
sim.run_until(10)

sim.fault.crash(servers.mars[1], { duration = "500ms" })
sim.run_until(70)

local missing = sim.metric "sent" * (#hosts - 1) - sim.metric "delivered"
sim.record("missing", missing)
sim.expect_equal(missing == 0, p.repair, "only with the repair does every packet arrive")
