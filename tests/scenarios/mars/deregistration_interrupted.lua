-- RFC 2022 §5.2.3: a member's wish to deregister holds though its MARS fails, until it asks to
-- register again.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { next_step = sim.sweep { "crash", "register", "deregister" } }
local net = cluster.deploy("mesh", 1)
local client, leaves = net.clients[1], cluster.watch("MARS_LEAVE", net.hosts[1])
local joins = cluster.watch("MARS_JOIN", net.hosts[1])

sim.fault.drop { message = "MARS_LEAVE", from = net.hosts[1] }
client:deregister()
sim.run_for(1)
if p.next_step == "crash" then
  sim.fault.crash(net.mars_hosts[1], { duration = 1 })
else
  client[p.next_step](client)
end
sim.run_for(1)
sim.expect_equal(#leaves(), 1, "a second wish sends nothing")
sim.run_for("5min")

local is_member = p.next_step == "register"
sim.expect_equal({ net.mars:status().members, #joins() > 0 }, { is_member and 1 or 0, is_member })
sim.expect_equal(client:count "deregistered", is_member and 0 or 1)
if not is_member then
  local sent = #leaves()
  client:deregister()
  sim.run_for(1)
  sim.expect_equal(#leaves(), sent, "nor does one after the end")
end
