-- Peers that pack their octets straight from RFC 2022, sharing nothing with the models.
local sim = require "atmcast"

local peer = {
  REQUEST = 1, MULTI = 2, MSERV = 3, JOIN = 4, LEAVE = 5, NAK = 6, UNSERV = 7, SJOIN = 8,
  SLEAVE = 9, GROUPLIST_REQUEST = 10, GROUPLIST_REPLY = 11, REDIRECT_MAP = 12, MIGRATE = 13,
  LAYER3GRP = 0x8000, COPY = 0x4000, REGISTER = 0x2000, PUNCHED = 0x1000,
  LLC = "\xAA\xAA\x03\x00\x00\x5E\x00\x03",
  TYPE_1 = "\xAA\xAA\x03\x00\x00\x5E\x00\x01",
  TYPE_2 = "\xAA\xAA\x03\x00\x00\x5E\x00\x04",
}

local like_join = { [3] = true, [4] = true, [5] = true, [7] = true, [8] = true, [9] = true,
  [10] = true }

-- 224.1.1.N
function peer.group(n)
  return string.char(224, 1, 1, n)
end

-- §4.3.3
function peer.checksum(octets)
  local sum = 0
  for i = 1, #octets, 2 do
    sum = sum + (octets:byte(i) << 8 | (octets:byte(i + 1) or 0))
  end
  while sum > 0xFFFF do
    sum = (sum & 0xFFFF) + (sum >> 16)
  end
  return ~sum & 0xFFFF
end

-- §4.3, §5.1.2 and §5.2.1. `list` holds the addresses of pairs, or the targets.
function peer.pack(m)
  local list, spa, tpa, ssa = m.list or {}, m.spa or "", m.tpa or "", m.ssa or ""
  local item = #(list[1] or "")
  local mandatory
  if like_join[m.op] then
    mandatory = string.pack(">BBI2I2I2I4", #spa, m.tpln or item, m.count or #list // 2,
      m.flags or 0, m.cmi or 0, m.msn or 0)
  else
    mandatory = string.pack(">BBBBI2I2I4", #spa, item, 0, m.redirf or #tpa, m.count or #list,
      m.seqxy or 0, m.msn or 0)
  end
  local rest = mandatory .. m.sha .. ssa .. spa .. tpa .. table.concat(list)
  local extoff = 0
  if m.tlvs then
    rest = rest .. ("\0"):rep(-#rest % 4)
    extoff = 20 + #rest
  end
  local function body(checksum)
    return string.pack(">I2I2c5c3I2I2I2BB", m.afn or 0x000F, m.pro or 0x0800, m.snap or "", "",
      checksum, m.extoff or extoff, m.op, m.shtl or #m.sha, #ssa) .. rest .. (m.tlvs or "")
  end
  return peer.LLC .. body(m.chksum == true and peer.checksum(body(0)) or m.chksum or 0)
end

function peer.unpack(frame)
  local m = { octets = frame:sub(9), list = {} }
  local at, spln, tpln, item, items, sstl
  m.afn, m.pro, m.snap, m.chksum, m.extoff, m.op, m.shtl, sstl, at =
    string.unpack(">I2I2c5xxxI2I2I2BB", m.octets)
  local function take(length)
    at = at + length
    return m.octets:sub(at - length, at - 1)
  end
  if like_join[m.op] then
    spln, item, m.count, m.flags, m.cmi, m.msn, at = string.unpack(">BBI2I2I2I4", m.octets, at)
    tpln, items = 0, 2 * m.count
  else
    spln, m.thtl, m.tstl, tpln, m.count, m.seqxy, m.msn, at =
      string.unpack(">BBBBI2I2I4", m.octets, at)
    item, items = (m.thtl & 0x3F) + m.tstl, m.count
    if m.op == peer.REDIRECT_MAP then
      m.redirf, tpln = tpln, 0
    elseif m.op == peer.GROUPLIST_REPLY then
      item, tpln = tpln, 0
    end
  end
  m.sha, m.ssa, m.spa, m.tpa = take(m.shtl & 0x3F), take(sstl), take(spln), take(tpln)
  for i = 1, items do
    m.list[i] = take(item)
  end
  return m
end

local Peer = {}
Peer.__index = Peer

-- Control messages collect in `inbox`, and other frames in `frames`.
function peer.new(name, switch)
  local self = setmetatable({ inbox = {}, frames = {}, calls = {}, released = {} }, Peer)
  self.host = sim.host(name, switch)
  self.agent = self.host:add("lua", {
    on_call = function(vc)
      table.insert(self.calls, vc)
    end,
    on_ack = function()
      self:acknowledged()
    end,
    on_release = function(vc)
      table.insert(self.released, vc)
    end,
    on_frame = function(vc, octets)
      if octets:sub(1, 8) ~= peer.LLC then
        table.insert(self.frames, octets)
        return
      end
      local m = peer.unpack(octets)
      m.public, m.vc, m.time = vc.multipoint, vc, sim.now()
      table.insert(self.inbox, m)
      self:received(m)
    end,
  })
  self.address = self.agent.address
  return self
end

function Peer.acknowledged() end
function Peer.received() end

-- Empties the inbox, and returns what it held.
function Peer:take()
  local inbox = self.inbox
  self.inbox = {}
  return inbox
end

function Peer:connect(agent)
  self.vc = self.agent:call(agent.address)
  sim.run_for(0.2)
  return self
end

-- Sends a message or raw octets, and returns what comes back.
function Peer:ask(m)
  self:take()
  if type(m) == "table" then
    m.sha = m.sha or self.address
    m = peer.pack(m)
  end
  self.vc:send(m)
  sim.run_for(0.2)
  return self:take()
end

function Peer:update(op, min, max, flags)
  return self:ask { op = op, flags = flags, list = { peer.group(min), peer.group(max or min) } }
end

function Peer:resolve(n)
  return self:ask { op = peer.REQUEST, spa = "\10\9\9\9", tpa = peer.group(n) }
end

local function registered(name, switch, mars, op)
  local self = peer.new(name, switch):connect(mars)
  self.cmi = self:ask({ op = op, flags = peer.REGISTER })[1].cmi
  return self
end

function peer.member(name, switch, mars)
  return registered(name, switch, mars, peer.JOIN)
end

function peer.mcs(name, switch, mars)
  return registered(name, switch, mars, peer.MSERV)
end

-- A MARS for one endpoint. It confirms the registration, and leaves all else to the test.
function peer.mars(name, switch)
  local self = peer.new(name, switch)
  function self.received(_, m)
    self.vc = m.vc
    if m.flags == peer.REGISTER then
      self.registration = m
      self.control = self.agent:multicast(m.sha)
    end
  end
  function self.acknowledged()
    local m = self.registration
    self.vc:send(peer.pack { op = m.op, sha = m.sha, flags = peer.REGISTER | peer.COPY,
      cmi = m.op == peer.JOIN and 7 or 0, msn = 100 })
  end
  local function send(vc, m)
    m.sha, m.msn = m.sha or self.registration.sha, m.msn or 100
    vc:send(peer.pack(m))
    sim.run_for(0.2)
  end
  function self.reply(_, m)
    send(self.vc, m)
  end
  function self.announce(_, m)
    send(self.control, m)
  end
  return self
end

return peer
