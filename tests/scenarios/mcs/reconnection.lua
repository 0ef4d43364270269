-- RFC 2149 §4.5.2 and RFC 2022 §7.4: an MCS follows the cluster to another MARS, and serves again.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { event = sim.sweep { "crash", "hang", "redirect" } }
local net = cluster.deploy("mcs", 2, { mars = 2 })
local mcs, backup = net.mcses[1], net.marses[2]
cluster.stream(net)

if p.event == "redirect" then
  net.mars:redirect(backup)
else
  sim.fault[p.event](net.mars_hosts[1])
end
sim.expect_equal(cluster.rate(net.hosts[2]), 10, "the VCs outlive the MARS")

-- Detection, the attempt at the old MARS, and the waits to register, serve and revalidate.
sim.run_for((p.event == "hang" and 240 + 60 or 0) + 10 + 10 + 10 + 10 + 1)
sim.expect_equal(backup:map(cluster.group),
  { hosts = { net.clients[2].address }, servers = { mcs.address } })
sim.expect_equal({ mcs:count "reregistered", cluster.leaves(net.clients[1]) },
  { 1, { mcs.address } })
sim.expect_equal(cluster.rate(net.hosts[2]), 10)
