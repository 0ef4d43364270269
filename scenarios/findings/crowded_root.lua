-- HMS §4.3: a group server's VCs grow with the sources, and not only with its descendants.
local sim = require "atmcast"

local p = sim.params { senders = sim.sweep { 4, 16 } }
local group, max_vcs = "224.1.1.1", 12

local switch, hosts = sim.switch "s", {}
for i = 1, 17 do
  hosts[i] = sim.host("h" .. i, switch)
end
sim.deploy("hms", { hosts = hosts, fanout = 4, server = { max_vcs = max_vcs } })
sim.run_until(5)

local listener = hosts[#hosts]
listener:join(group)
for i = 1, p.senders do
  hosts[i]:send(group, { bytes = 100, interval = 1 })
  sim.run_for(1)
end
sim.run_for(30)

local heard = 0
for i = 1, p.senders do
  heard = heard + (listener:received(group, hosts[i]) > 0 and 1 or 0)
end
sim.record("senders_heard", heard)

-- The root's four children take a control path each, the multipoint one, and the session's call.
sim.expect_equal(heard, math.min(p.senders, max_vcs - 6), "each source takes one of the rest")
