-- RFC 2149 §5.5: nothing resolves two active MCSs, so every packet arrives twice.
local sim = require "atmcast"

local p = sim.params {
  cause = sim.sweep { "hang", "restart", "standby restart", "lost hellos" },
  repair = sim.sweep { false, true },
}
local group = "224.1.1.1"

local switch = sim.switch "s"
local sender, receiver = sim.host("sender", switch), sim.host("receiver", switch)
local servers = sim.deploy("mcs", {
  hosts = { sender, receiver },
  groups = { group },
  mcs = 2,
  options = { mcs = { reconcile = p.repair } },
})
receiver:join(group)
sim.run_until(2)
sender:send(group, { bytes = 100, interval = 1 })
sim.run_until(5.5)

if p.cause == "lost hellos" then
  sim.fault.drop { message = "HELLO", count = 7 }
elseif p.cause == "hang" then
  sim.fault.hang(servers.mcs[1], { duration = 10 })
else
  sim.fault.crash(servers.mcs[p.cause == "restart" and 1 or 2], { duration = 10 })
end
sim.run_until "1min"
sim.reset_metrics()
sim.run_until "10min"

sim.expect_equal(sim.metric "duplicates" == 0, p.repair, "only with the repair does one give way")
sim.expect(sim.metric "delivery_ratio" > 0.99, "the group is served")
