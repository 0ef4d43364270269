-- §4.1: a server that knows its users sets up their control paths itself.
local sim = require "atmcast"

local switch = sim.switch("s")
local user = sim.host("user", switch):add("hms_user", { discover = false, start = 3 })
local server = sim.host("server", switch):add("hms_server", { users = user })
sim.run_until(6)
sim.expect_equal(user:status().parent, server.address)
sim.expect_equal(#sim.vcs { kind = "p2p", root = server, leaf = user }, 1)
sim.expect_equal(#sim.vcs { root = user }, 0)
