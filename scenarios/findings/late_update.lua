-- RFC 2022 §6.1.2: a MARS_JOIN that arrives after the member's MARS_LEAVE puts it back for good.
local sim = require "atmcast"

local p = sim.params { repair = sim.sweep { false, true } }
local group = "224.1.1.1"

local switch = sim.switch "s"
local sender, visitor = sim.host("sender", switch), sim.host("visitor", switch)
local servers = sim.deploy("mesh", {
  hosts = { sender, visitor },
  options = {
    mars_client = { number_updates = p.repair },
    mars_server = { drop_stale = p.repair },
  },
})
sender:send(group, { bytes = 100, interval = 1 })
sim.run_until(5)

sim.fault.delay { message = "MARS_JOIN", from = visitor, by = 30 }
visitor:join(group) -- the retransmission gets through, 10 s later
sim.run_for(25)
sim.expect(visitor:received(group) > 0, "it has joined")
visitor:leave(group)
sim.run_until "10min"

local listed = #servers.mars[1].agents[1]:map(group).hosts
sim.record("listed", listed)
sim.expect_equal(listed, p.repair and 0 or 1, "only with the repair does it stay out")
