-- RFC 2334 Appendix B and RFC 2443 §3: each message, and the record in each of its five states.
local sim = require "atmcast"
local peer = require "_peer"

local dcs = peer.aligned()
local function expected(m)
  m.sender, m.receiver = peer.MARS_ID, m.receiver == nil and dcs.id or m.receiver
  return peer.pack(m)
end
local heartbeat = { originator = peer.MARS_ID, key = peer.HEARTBEAT, sequence = peer.FIRST }

local opening = sim.messages("SCSP_CA")[1].fields.ca_sequence
sim.expect_equal(dcs.frames, {
  expected { type = peer.HELLO, receiver = false },
  expected { type = peer.HELLO },
  expected { type = peer.CA, flags = peer.M | peer.I | peer.O, ca_sequence = opening },
  expected { type = peer.CA, ca_sequence = 70, heartbeat },
  expected { type = peer.CA, ca_sequence = 71 },
})

-- Checks the MARS's last CSU Request, and acknowledges it.
local function expect_record(key, sequence, body)
  sim.run_for(0.2)
  local record = { originator = peer.MARS_ID, key = key, sequence = sequence, hops = 1024,
    body = peer.body(body) }
  sim.expect_equal(dcs.frames[#dcs.frames], expected { type = peer.REQUEST, record })
  record.body, record.hops = nil, 1
  dcs:ask { type = peer.REPLY, record }
end

dcs:ask { type = peer.CSUS, heartbeat }
expect_record(peer.HEARTBEAT, peer.FIRST, { state = 1, address = dcs.mars.address })

local host = sim.host("h", dcs.switch)
local client = host:add("mars_client", { mars = dcs.mars })
local member = { state = 3, flags = peer.REGISTER, cmi = 500, spa = "\10\0\0\3",
  address = client.address }
expect_record(1, peer.FIRST, member)
host:join "224.1.1.1"
member.flags, member.group = peer.LAYER3GRP, "\224\1\1\1"
expect_record(2, peer.FIRST, member)
host:leave "224.1.1.1"
member.state, member.unused = 4, 0x80 -- our mark on each withdrawal
expect_record(2, peer.FIRST + 1, member)
client:deregister()
member.flags, member.group = peer.REGISTER, nil
expect_record(1, peer.FIRST + 1, member)

-- The keys that have become free are used again, the oldest first.
local mcs = sim.host("m", dcs.switch):add("mcs", { mars = dcs.mars })
local server = { state = 2, flags = peer.REGISTER, spa = "\10\0\0\4", address = mcs.address }
expect_record(2, peer.FIRST + 2, server)
mcs:serve "224.1.1.2"
server.flags, server.group = 0, "\224\1\1\2"
expect_record(1, peer.FIRST + 2, server)
mcs:unserve "224.1.1.2"
server.state, server.unused = 5, 0x80
expect_record(1, peer.FIRST + 3, server)

local _, registration = dcs:records(client.address)
dcs:ask { type = peer.REQUEST, registration }
sim.expect_equal(dcs.frames[#dcs.frames],
  expected { type = peer.REPLY, { originator = 9, key = 1, sequence = 1 } })
