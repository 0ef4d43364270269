-- §5.2 case 3, Fig. 5-1: R2 leaves the group server's domain. It goes on hearing the session, until
-- it chooses the similar service of its new domain.
local sim = require "atmcast"
local army = require "_army"

local net = army.build():start(army.narrow)
local since = sim.now()
net.r2:move(net.c)
sim.run_for(0.5)

army.expect_transcript(since, {
  "USER-REGISTER r2>m3",
  "USER-REGISTER-RESP m3>r2",
  "MC-RX-JOIN r2>m3",
  "MC-RX-JOIN m3>H",
  "MC-RX-JOIN H>top",
  "MC-RX-JOIN top>G",
  "MC-RX-JOIN-RESP G>top",
  "MC-RX-JOIN-RESP top>H",
  "MC-RX-JOIN-RESP H>m3",
  "MC-RX-JOIN-RESP m3>r2",
})
sim.run_for(2 * army.recovery_period)
net:expect_heard_by { net.r1, net.r2 }
sim.expect_equal(army.user(net.r2):status().hearing[1].server, net.G.address)
net:expect_no_leftovers()

net.H:register_group(army.narrow)
net.r2:leave(army.narrow)
net.r2:join(army.narrow, { scope = { highest = 2, extent = 2 } })
net.r3:send(army.narrow, { bytes = 100, count = 3 })
sim.run_for(1)
sim.expect_equal(net.r2:received(army.narrow, net.r3), 3, "it hears the service of its new domain")
sim.expect_equal(net.G:status().sessions[1].guests, 0, "and has cleared the old call")
net:expect_heard_by { net.r1 }
net:expect_no_leftovers()
