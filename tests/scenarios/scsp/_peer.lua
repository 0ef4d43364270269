-- A neighbour that packs its octets straight from RFC 2334 and RFC 2443, against one real MARS.
local sim = require "atmcast"
local group = require "_group"
local checksum = require("../mars/_peer").checksum

local peer = {
  CA = 1, REQUEST = 2, REPLY = 3, CSUS = 4, HELLO = 5,
  M = 0x8000, I = 0x4000, O = 0x2000,
  FIRST = -0x7FFFFFFF, PURGE = 0x7FFFFFFF, HEARTBEAT = 0xFFFFFFFF,
  LLC = "\xAA\xAA\x03\x00\x00\x5E\x00\x05",
  REGISTER = 0x2000, LAYER3GRP = 0x8000,
  MARS_ID = 5,
}

-- B.2.0.2
local function pack_record(r)
  local body = r.body or ""
  return string.pack(">I2I2BBI2i4I4I4", r.hops or 1, 20 + #body, 4, 4, r.null and 0x8000 or 0,
    r.sequence, r.key, r.originator) .. body
end

-- B.1, B.2 and B.3. `tail` stands for records of any other form.
function peer.pack(m)
  local mandatory = m.type == peer.CA and string.pack(">I4", m.ca_sequence)
    or m.type == peer.HELLO and string.pack(">I2I2I2I2", m.interval or 5, m.factor or 3, 0, 0)
    or ""
  local receiver = m.receiver and string.pack(">I4", m.receiver) or ""
  mandatory = mandatory .. string.pack(">I2I2I2I2BBI2I4", m.protocol_id or 3, m.server_group or 1,
    0, m.flags or 0, 4, #receiver, m.count or #m, m.sender) .. receiver .. (m.tail or "")
  for _, record in ipairs(m) do
    mandatory = mandatory .. pack_record(record)
  end
  local rest = mandatory .. (m.extensions or "")
  local function packet(sum)
    return string.pack(">BBI2I2I2", m.version or 1, m.type, m.size or 8 + #rest, sum,
      m.extensions and 8 + #mandatory or 0) .. rest
  end
  return peer.LLC .. packet(m.checksum or checksum(packet(0)))
end

-- RFC 2443 §3
function peer.body(b)
  local spa, min = b.spa or "", b.group or ""
  return string.pack(">I2I2c5BBBI2I2BBBB", b.hardware or 15, 0x0800, "", b.unused or 0,
    b.version or 0, b.state, b.flags or 0, b.cmi or 0, #spa, #min, 20, 0)
    .. spa .. b.address .. min .. (b.through or min)
end

local Peer = {}
Peer.__index, peer.Peer = Peer, Peer

-- It has called the MARS, and said nothing yet.
function peer.new(id, options)
  local self = setmetatable({ id = id, frames = {}, switch = sim.switch "s" }, Peer)
  self.mars = group.add_server(peer.MARS_ID, self.switch, options)
  self.host = sim.host("peer", self.switch)
  self.agent = self.host:add("lua", {
    on_frame = function(_, octets) table.insert(self.frames, octets) end,
  })
  self.vc = self.agent:call(self.mars.address, { tag = 0x5E0005, role = "control" })
  sim.run_for(0.1)
  return self
end

-- Sends a message or raw octets, and returns the fields of the answers, without Hellos.
function Peer:ask(m)
  local since, answers = sim.now(), {}
  if type(m) == "table" then
    m.sender = m.sender or self.id
    m.receiver = m.receiver == nil and peer.MARS_ID or m.receiver
    m = peer.pack(m)
  end
  self.vc:send(m)
  sim.run_for "10ms"
  for _, message in ipairs(sim.messages { protocol = "SCSP", to = self.host, since = since }) do
    message.fields.type = message.type
    answers[#answers + 1] = message.type ~= "SCSP_HELLO" and message.fields or nil
  end
  return answers
end

-- Its Hello lasts ten minutes. Returns the MARS's opening CA.
function Peer:greet()
  return self:ask({ type = peer.HELLO, interval = 200 })[1]
end

function Peer:state()
  local neighbour = self.mars:sync().neighbours[1]
  return neighbour.hello .. " " .. neighbour.alignment
end

-- With the higher ID it leads, and has an empty cache.
function peer.aligned(options)
  local self = peer.new(9, options)
  self:greet()
  self:ask { type = peer.CA, flags = peer.M | peer.I | peer.O, ca_sequence = 70 }
  self:ask { type = peer.CA, flags = peer.M, ca_sequence = 71 }
  sim.expect_equal(self:state(), "bidirectional aligned")
  return self
end

-- Records of its own: its heartbeat, and a member that has joined 224.1.1.1.
function Peer:records(address)
  local function record(key, body)
    return { originator = self.id, key = key, sequence = 1, hops = 8, body = peer.body(body) }
  end
  return record(peer.HEARTBEAT, { state = 1, address = self.agent.address }),
    record(1, { state = 3, flags = peer.REGISTER, cmi = 900, address = address }),
    record(2, { state = 3, flags = peer.LAYER3GRP, cmi = 900, address = address,
      group = "\224\1\1\1" })
end

return peer
