-- RFC 2334 §2.3: only the newest unacknowledged records are sent again, and only so often.
local sim = require "atmcast"
local group = require "_group"
local peer = require "_peer"

local dcs = peer.aligned()
local host = sim.host("h", dcs.switch)
host:add("mars_client", { mars = dcs.mars })
host:join "224.1.1.1"
host:join "224.1.1.2"
sim.run_for(0.5)

local function ack(key, sequence)
  dcs:ask { type = peer.REPLY, { originator = peer.MARS_ID, key = key, sequence = sequence } }
end
local function sent_within(seconds)
  local since, names = sim.now(), {}
  sim.run_for(seconds)
  for i, record in ipairs(group.records(dcs.mars, dcs.host, since)) do
    names[i] = record.key .. "+" .. record.sequence - peer.FIRST
  end
  return table.concat(names, " ")
end

ack(1, peer.FIRST)
sim.expect_equal(sent_within(group.RETRANSMIT), "2+0 3+0")

local second = group.records(dcs.mars, dcs.host, 0)[2]
dcs:ask { type = peer.REQUEST, second }
sim.expect_equal(sent_within(group.RETRANSMIT), "3+0", "the same record back acknowledges it")

host:leave "224.1.1.2"
sim.expect_equal(sent_within(0.1), "3+1")
ack(3, peer.FIRST)
sim.expect_equal(sent_within(5 * group.RETRANSMIT), "3+1 3+1 3+1 3+1 3+1", "an old answer is void")
sim.expect_equal(dcs:state(), "bidirectional aligned")
sim.expect_equal(sent_within(group.RETRANSMIT), "")
sim.expect_equal(dcs:state(), "waiting down", "after five repeats it gives the neighbour up")
