-- RFC 2443 §5.4: a Leave record reaches the neighbour, though a join follows before its answer.
local sim = require "atmcast"
local group = require "_group"

local net = group.deploy("mesh", 2, 1)
local near, far = table.unpack(net.marses)
local host = net.hosts[1]
host:join(group.address)
sim.run_for(1)

sim.fault.drop { message = "SCSP_CSU_REQUEST", from = near }
host:leave(group.address)
sim.run_for(0.5)
local since = sim.now()
host:join "224.2.2.2"
sim.run_for(group.RETRANSMIT)

local join, leave = table.unpack(group.records(near, far, since))
sim.expect_equal({ join.body:byte(12), leave.body:byte(12) }, { 3, 4 }, "the States")
sim.expect(join.key ~= leave.key)

since = sim.now()
host:join "224.3.3.3"
sim.run_for(1)
sim.expect_equal(group.records(near, far, since)[1].key, leave.key, "the key is free once answered")
