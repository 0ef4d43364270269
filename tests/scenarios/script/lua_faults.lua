-- A "lua" agent and its timers wait through a hang and start afresh after a crash.
local sim = require "atmcast"
local new_peer = require "_peers"
local starts, ticks = {}, {}
local victim, log = new_peer("victim", {
  on_start = function()
    starts[#starts + 1] = sim.now()
    sim.every(10, function() ticks[#ticks + 1] = sim.now() end)
  end,
})
local caller, caller_log = new_peer("caller")
local vc = caller:call(victim)

sim.run_until(15)
sim.fault.hang(victim.host, { duration = 10 })
sim.expect(not log.vc:send("unheard"))
sim.expect_error(function() victim:call(caller) end, "victim/lua hangs")
sim.run_until(30)
sim.expect_equal({ ticks, vc.state }, { { 10, 25 }, "up" })

local crash = sim.fault.crash(victim.host)
sim.expect(log.vc.state == "gone" and not log.vc:send("unheard"))
sim.expect_error(function() victim:call(caller) end, "victim/lua has crashed")
sim.run_until(42)
crash:clear()
sim.run_until(55)
sim.expect_equal({ crash.started, crash.ended }, { 30, 42 })
sim.expect_equal({ starts, ticks }, { { 0, 42 }, { 10, 25, 52 } })
sim.expect_equal(caller_log, { "ack", "release" })
