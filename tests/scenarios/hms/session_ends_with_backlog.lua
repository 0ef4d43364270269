-- §4.3: frames that still wait to be forwarded when their session ends go nowhere, and not to the
-- session that comes next.
local sim = require "atmcast"

local switch, first, second = sim.switch("s"), "224.1.1.1", "224.2.2.2"
local source, receiver = sim.host("source", switch), sim.host("receiver", switch)
local server = sim.deploy("hms", {
  hosts = { source, receiver },
  levels = 1,
  options = { hms_server = { forward_rate = "10kbps", forward_time = 0 } },
}).hms[1]
sim.run_until(2)
receiver:join(first)
receiver:join(second)

-- With its header of 16 octets, each frame is 10,000 bits, and so takes a second.
source:send(first, { bytes = 1234, count = 10 })
sim.run_for(2.5)
source:agent("hms_user"):leave_session(first)
sim.run_for(0.1)
source:send(second, { bytes = 1234 })
sim.run_for(20)

sim.expect_equal({ receiver:received(first), receiver:received(second) }, { 2, 1 })
sim.expect_equal(server:agent("hms_server"):count("no_receivers"), 8)
