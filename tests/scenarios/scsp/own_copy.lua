-- Another server's word for a member must not pass for the copy of that member's own lost JOIN.
local sim = require "atmcast"
local group = require "_group"
local peer = require "_peer"

local dcs = peer.aligned()
local host = sim.host("h", dcs.switch)
local client = host:add("mars_client", { mars = dcs.mars })
sim.run_for(0.5)

sim.fault.drop { message = "MARS_JOIN", from = host }
host:join(group.address)
dcs:ask { type = peer.REQUEST, dcs:records(client.address) }
sim.expect_equal(client:status().unconfirmed, 1)
sim.run_for(group.FLUSH + 1)
sim.expect_equal(dcs.mars:count "scsp_flushed", 1)
sim.expect_equal(group.listed(dcs.mars), "h")
