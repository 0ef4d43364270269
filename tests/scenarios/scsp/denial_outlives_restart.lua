-- RFC 2443 §5.4 and §5.5: a client has gone at its new server, which then restarts. The records of
-- the old server, which has not been flushed yet, do not bring the client back.
local sim = require "atmcast"
local group = require "_group"

local p = sim.params {
  act = sim.sweep { "leave", "deregister", "crash" },
  old = sim.sweep { "crash", "hang", "working" },
  new = sim.sweep { 2, 4 }, -- the last server calls the others, so it aligns at once
}
local net = group.deploy("mesh", 4, 1)
local host = net.hosts[1]

host:join(group.address)
sim.run_until(61)
net.marses[1]:redirect { to = net.marses[p.new] }
sim.run_for(0.1)
if p.old ~= "working" then
  sim.fault[p.old](net.mars_hosts[1])
end
sim.run_for(10 + 10 + 1) -- RFC 2022 §5.4.1: to register, and to join again
sim.expect_equal(net.clients[1]:status().mars, net.marses[p.new].address)

if p.act == "leave" then
  host:leave(group.address)
elseif p.act == "deregister" then
  net.clients[1]:deregister()
else
  sim.fault.crash(host)
end
sim.run_for(1)

local since = sim.now()
sim.fault.crash(net.mars_hosts[p.new], { duration = "10ms" })
for second = 1, 30 do
  sim.run_for(1)
  group.expect_listed({ table.unpack(net.marses, 2) }, "", "after " .. second .. " s")
end
sim.expect_never { "MARS_JOIN", from = net.marses[3], fields = { register = false }, since = since }
