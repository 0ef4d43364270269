-- MIS draft §2.2, phase 7: a leg to the gateway that is lost no longer counts for anyone.
local sim = require "atmcast"

local p = sim.params { why = sim.sweep { "capacity", "outage" } }
local g = require "_gateway" {}
local first = g.reserve(g.r1, "60kbps")
sim.expect_equal(first.state, "reserved")

local since = sim.now()
if p.why == "capacity" then
  sim.fault.reject { from = g.ingress, cause = 37, count = 1000 }
  sim.fault.crash(g.gateway, { duration = "1ms" })
  sim.run_for(20)
  sim.expect_equal({ first.state, g.reserve(g.r2, "20kbps").state }, { "refused", "refused" })
  sim.expect_count({ "RESV_CONF", since = since }, 0)
else
  sim.fault.crash(g.gateway)
  sim.run_for(20)
  local steps = sim.expect_sequence {
    { "EARTH_QOS_NOTIFY", from = g.ingress, since = since },
    { "EARTH_MULTI", to = g.ingress, fields = { source = g.source.ip } },
  }
  sim.expect(steps[1].fields.members[1].failed, "the ingress reports the failure")
  sim.expect(steps[2].fields.members[1].pending, "and is asked to set the leg up again")
end
