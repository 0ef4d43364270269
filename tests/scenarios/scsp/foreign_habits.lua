-- What RFC 2334 and RFC 2443 let a neighbour do, and our servers never do.
local sim = require "atmcast"
local group = require "_group"
local peer = require "_peer"

local p = sim.params {
  case = sim.sweep { "O bit", "O bit and silence", "one hop", "two protocols", "two minutes" },
}
local dcs = peer.new(9)
local heartbeat, registration, join = dcs:records(sim.host("h", dcs.switch):add("lua").address)
local far = group.add_server(1, dcs.switch, { scsp_peers = { dcs.mars } })
local function summary(record)
  record.hops = 1 -- B.2.0.2, for one that was solicited
  return { originator = record.originator, key = record.key, sequence = record.sequence }
end
sim.run_for(1)
dcs:ask { type = peer.HELLO, interval = 1000 }
dcs:ask { type = peer.CA, flags = peer.M | peer.I | peer.O, ca_sequence = 70 }

-- §2.2.1 (2d) sets the O bit in the master's first summaries, and §2.2.2 (3d1) then sends no more.
local more = p.case:find "O bit" and peer.O or 0
dcs:ask { type = peer.CA, flags = peer.M | more, ca_sequence = 71,
  summary(heartbeat), summary(registration), summary(join) }
if p.case == "O bit" then
  dcs:ask { type = peer.CSUS, { originator = 5, key = peer.HEARTBEAT, sequence = peer.FIRST } }
elseif p.case == "O bit and silence" then
  sim.run_for((1 + 5) * group.RETRANSMIT)
end
sim.expect_count({ "SCSP_CSUS", to = dcs.host }, 1)
dcs:ask { type = peer.REQUEST, heartbeat, registration, join }
sim.expect_equal(dcs:state(), "bidirectional aligned")
group.expect_listed({ dcs.mars, far }, "h", "has the solicited records")

-- It acknowledges nothing, and so has to align afresh for each redirect entry.
local function beat(after)
  sim.run_for(after)
  sim.expect_equal(dcs.mars:count "scsp_flushed", 0)
  dcs:greet()
  dcs:ask { type = peer.CA, flags = peer.M | peer.I | peer.O, ca_sequence = 80 }
  dcs:ask { type = peer.CA, flags = peer.M, ca_sequence = 81 }
  heartbeat.sequence = heartbeat.sequence + 1
  dcs:ask { type = peer.REQUEST, heartbeat }
  group.expect_listed({ dcs.mars }, "h", "takes it for live")
end

if p.case == "two protocols" then -- RFC 2443 §5.1: a redirect entry has a Protocol Type
  heartbeat.key, heartbeat.body = 77, "\0\15\x86\xDD" .. heartbeat.body:sub(5)
  beat(1)
elseif p.case == "two minutes" then -- §5.1: the longest interval; and one update is missed
  for _, gap in ipairs { 120, 120, 240, 120 } do
    beat(gap)
  end
  sim.run_for(2.1 * 120 + 1)
  group.expect_listed({ dcs.mars }, "", "flushes it when two are missed")
end
