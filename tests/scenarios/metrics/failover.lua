-- From a fault until the last surviving pair that lost packets receives again; the longest counts.
local sim = require "atmcast"
local net = require "_direct"(3)
local latency = 0.002002

for _, host in ipairs(net.receivers) do
  host:join(net.group)
end
net.sender:send(net.group, { bytes = 40, interval = 1 })

sim.run_until(5.5)
sim.fault.cut(net.receivers[1].link, { duration = 0.1 })
sim.run_until(10.5)
sim.expect_equal(sim.metric("failover_s"), 0, "no packet was lost")

sim.fault.cut(net.receivers[1].link, { duration = 3 })
sim.run_until(20.5)
sim.fault.cut(net.receivers[2].link, { duration = 1 })
sim.run_until(30.5)
sim.expect_near(sim.metric("failover_s"), 14 + latency - 10.5, 1e-9)

sim.fault.crash(net.receivers[3])
sim.run_until(40.5)
sim.expect_equal(sim.metric("unrecovered_pairs"), 0, "a dead receiver is no surviving pair")

sim.fault.loss(net.sender.link, { rate = 1 })
sim.run_until(50)
sim.expect_equal(sim.metric("unrecovered_pairs"), 2)
sim.expect_equal(sim.metric("failover_s"), nil)
