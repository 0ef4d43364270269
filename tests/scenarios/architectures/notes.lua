-- An agent's notes split a failover into its parts, and its traits govern the check of convergence.
local sim = require "atmcast"
local group, switch = "224.1.1.1", sim.switch "s"

local receiver = sim.host("receiver", switch):add("lua", {
  server = true,
  on_join = function() end,
  on_frame = function(vc, packet) vc.agent:deliver(packet) end,
})
local vc
local sender = sim.host("sender", switch):add("lua", {
  notes = { lost = "detection", found = "takeover", idle = { "drop", "never counted" } },
  settling_time = "5min",
  on_start = function(agent) vc = agent:call(receiver) end,
  on_send = function(_, packet) vc:send(packet) end,
})
receiver.host:join(group)
sim.run_until(1)
sender.host:send(group, { interval = 0.1 })
sim.run_until(10.05)
sim.fault.hang(receiver.host, { duration = 4 })
sim.after(1, function() sender:note "lost" end)
sim.after(3, function() sender:note "found" end)
sim.run_until(20)

sim.expect_near(sim.metric "failover_detection_s", 1, 1e-9)
sim.expect_near(sim.metric "failover_takeover_s", 2, 1e-9)
sim.expect_near(sim.metric "failover_setup_s", 1, 0.1)
sim.expect_equal(sender:count "lost" + sender:count "idle", 1)
sim.expect_error(function() sender:note "lots" end, "did you mean 'lost'?")
sim.expect_error(function() receiver:note "lost" end, "receiver/lua has no notes")

sim.expect_converged()
sim.expect(sim.now() >= 14.05 + 300, "it waits for the settling time after the hang")
sim.fault.crash(receiver.host)
sim.expect_equal(select(2, sim.expect_converged()), "no server in Lua is working")
