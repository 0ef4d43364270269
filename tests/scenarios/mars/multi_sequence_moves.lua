-- RFC 2022 §5.1.1: parts with different sequence numbers are discarded, once the last has come.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local switch = sim.switch "s"
local mars = peer.mars("mars", switch)
local a, b = peer.new("a", switch), peer.new("b", switch)
local host = sim.host("h", switch)
local client = host:add("mars_client", { mars = mars.agent })
host:send(cluster.group, { bytes = 100 })
sim.run_for(1)

local request = mars:take()[2]
sim.expect_equal({ request.op, request.tpa, request.thtl, request.tstl, #request.octets },
  { peer.REQUEST, peer.group(1), 0, 0, 60 })

local function part(seqxy, msn, target)
  mars:reply { op = peer.MULTI, tpa = peer.group(1), seqxy = seqxy, msn = msn,
    list = { target.address } }
end
part(1, 100, a)
part(2, 105, a)
sim.expect_equal(#mars.inbox, 0, "it waits for the last part")
part(0x8003, 105, a)
sim.expect_equal(mars:take()[1].op, peer.REQUEST)
sim.expect_equal(client:status().sequence, 100, "a discarded reply does not move the HSN")

part(0x8001, 101, b)
sim.expect_equal({ #a.frames, #b.frames, client:status().sequence }, { 0, 1, 101 })
