-- A server re-sends whole frames at its forwarding rate, and drops what its queue cannot hold.
local sim = require "atmcast"

local switch, group = sim.switch("s"), "224.1.1.1"
local source, receiver = sim.host("source", switch), sim.host("receiver", switch)
local server = sim.deploy("hms", {
  hosts = { source, receiver },
  levels = 1,
  options = { hms_server = { forward_rate = "1Mbps", forward_time = 0, forward_queue = 20 } },
}).hms[1]
sim.run_until(2)
receiver:join(group)
source:send(group, { bytes = 100 })
sim.run_until(5)

-- With its header of 16 octets, each frame is 10,000 bits, and so takes 10 ms.
source:send(group, { bytes = 1234, count = 30 })
sim.run_for(0.105)
sim.expect_equal(receiver:received(group), 1 + 10)
sim.run_for(1)
sim.expect_equal(receiver:received(group), 1 + 20)
sim.expect_equal(server:agent("hms_server"):count("queue_full"), 10)
