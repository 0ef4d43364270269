-- A server releases the call of a user that hangs before it has registered.
local sim = require "atmcast"
local switch = sim.switch "s"
local user = sim.host("user", switch)
sim.deploy("hms", { hosts = { user }, levels = 1 })

repeat
  sim.run_for("1ms")
until sim.metric("signalling_messages") > 0
sim.fault.hang(user)
sim.run_until(5)
sim.expect_equal(#sim.vcs { root = user }, 1, "its call is up")
sim.run_until("2min")
sim.expect_equal(#sim.vcs { root = user }, 0, "and is released")
