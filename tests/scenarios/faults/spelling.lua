-- Faults and expectations take a message's name as its specification spells it.
local sim = require "atmcast"
local group, switch = "224.1.1.1", sim.switch("s")
local sender, receiver = sim.host("sender", switch), sim.host("receiver", switch)
local servers = sim.deploy("earth", { hosts = { sender, receiver }, mis = 2, sync = "scsp" })
sim.expect_equal({ #servers.mars, #servers.mcs, #servers.hms, #servers.mis }, { 0, 0, 0, 2 })
sim.run_until(10)

sim.fault.drop { message = "CSU Request" } -- RFC 2334 §2.3
sim.fault.drop { message = "Path" } -- RFC 2205 §3.1.3
receiver:join(group)
sender:send(group, { interval = 1 })
sim.run_for(10)
sim.expect_count({ "SCSP_CSU_REQUEST", lost = true }, 1)
sim.expect_count({ "path", lost = true }, 1)
