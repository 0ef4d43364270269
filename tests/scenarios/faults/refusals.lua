-- A fault that makes no sense is refused with its cause, and changes nothing.
local sim = require "atmcast"
local wire = require "_wire" {}

local function refused(text, call, ...)
  local arguments = { ... }
  sim.expect_error(function() call(table.unpack(arguments)) end, text)
end

refused("expected a switch or a host, got a link", sim.fault.crash, wire.trunk)
refused("expected a host, got a switch", sim.fault.hang, wire.switches[1])
refused("expected a link, got nil", sim.fault.cut)
refused("sim.link_between(a, b)", sim.fault.cut, wire.switches[1], wire.switches[2])
refused("no link joins these switches to any other", sim.fault.partition, wire.switches)
refused("option 'rate' is missing", sim.fault.loss, wire.trunk, {})
refused("a fraction from 0 to 1, got 5", sim.fault.loss, wire.trunk, { rate = 5 })
refused("bursts average at least 9 cells", sim.fault.loss, wire.trunk, { rate = 0.9, burst = 2 })
refused("did you mean 'MARS_JOIN'?", sim.fault.drop, { message = "MARS_JION" })
refused("is signalling, which SAAL assures", sim.fault.drop, { message = "ADD_PARTY" })
refused("write 'MARS_NAK' or 'EARTH_NAK'", sim.fault.drop, { message = "NAK" })
refused("option 'by' is missing", sim.fault.delay, {})
refused("did you mean 'crash'?", sim.chaos, { kinds = { "crahs" } })
refused("'from' is in the past", sim.chaos, { from = 0 })
refused("'to' must be later than 'from'", sim.chaos, { from = 9, to = 5 })
refused("has anything to strike", sim.chaos, { kinds = "hang", targets = wire.switches })

wire.vc:send("still there")
sim.run_for(1)
sim.expect_equal(wire.got, { "still there" })
refused("need the hosts in 'churn'", sim.chaos, { groups = "224.1.1.1" })
refused("did you mean 'send'?", sim.chaos, { churn = sim.hosts(), changes = "sned" })
