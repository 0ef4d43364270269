-- RFC 2334 B.2.0.2: a server's own record, with its present sequence number, is from before a
-- restart only if it says something else.
local sim = require "atmcast"
local peer = require "_peer"

local dcs = peer.aligned()
local own = { originator = peer.MARS_ID, key = peer.HEARTBEAT, sequence = peer.FIRST }
local record = dcs:ask({ type = peer.CSUS, own })[1].records[1]

sim.expect_equal(#dcs:ask { type = peer.REQUEST, record }, 1, "the same is only acknowledged")

local true_body = record.body
record.body = peer.body { state = 1, address = dcs.agent.address }
sim.expect_equal(#record.body, #true_body)
local answer = dcs:ask({ type = peer.REQUEST, record })[2].records[1]
sim.expect_equal({ answer.sequence, answer.body }, { record.sequence + 16, true_body })
