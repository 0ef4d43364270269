-- A server of another make, which only listens. It knows nothing of our marks: it does what the
-- State of each new record says (RFC 2443 §5.2 to §5.5), whoever sent it and under whatever key.
local sim = require "atmcast"
local peer = require "_peer"

local plain = {}

local Plain = {}
Plain.__index = Plain

-- RFC 2334 B.2.2: the records of a CSU Request.
local function records_of(frame)
  local count, at = string.unpack(">I2", frame, 27), 37
  local records = {}
  for i = 1, count do
    local length, sequence, key, originator = string.unpack(">xxI2xxxxi4I4I4", frame, at)
    records[i] = { sequence = sequence, key = key, originator = originator,
      body = frame:sub(at + 20, at + length - 1) }
    at = at + length
  end
  return records
end

-- A client's single groups and its blocks are kept apart, as in RFC 2022 §6.1.2.
local function apply(clients, body)
  local state, flags, spln, tpln = string.unpack(">BI2xxBB", body, 12)
  local address, enters = body:sub(21 + spln, 40 + spln), state < 4
  if state == 1 or not (enters or clients[address]) then
    return
  elseif flags & peer.REGISTER ~= 0 and not enters then
    clients[address] = nil
    return
  end
  clients[address] = clients[address] or { singles = {}, blocks = {} }
  if tpln > 0 then
    local min, max = body:byte(-5), body:byte(-1)
    for n = min, max do
      clients[address][min == max and "singles" or "blocks"][n] = enters or nil
    end
  end
end

local function lists(clients, agent, n)
  local client = clients[agent.address]
  return client and (client.singles[n] or client.blocks[n]) or false
end

function Plain:send(m)
  m.sender, m.receiver = 9, self.neighbour
  self.vc:send(peer.pack(m))
end

function Plain:take(frame)
  local reply = { type = peer.REPLY }
  for i, record in ipairs(records_of(frame)) do
    local name = record.originator .. " " .. record.key
    if not self.cache[name] or record.sequence > self.cache[name].sequence then
      self.cache[name] = record
      apply(self.clients, record.body)
      self.on_record()
    end
    reply[i] = { originator = record.originator, key = record.key, sequence = record.sequence }
  end
  self:send(reply)
end

-- It calls a MARS that has no clients yet, and aligns with it.
function plain.new(switch, mars)
  local self = setmetatable({ cache = {}, clients = {}, neighbour = mars:sync().id }, Plain)
  self.on_record = function() end
  self.agent = sim.host("plain", switch):add("lua", {
    on_frame = function(_, frame)
      if frame:byte(10) == peer.REQUEST then self:take(frame) end
    end,
  })
  self.vc = self.agent:call(mars.address)
  sim.run_for(0.1)
  self:send { type = peer.HELLO, interval = 10000 }
  self:send { type = peer.CA, flags = peer.M | peer.I | peer.O, ca_sequence = 1 }
  self:send { type = peer.CA, flags = peer.M, ca_sequence = 2 }
  sim.run_for(0.1)
  return self
end

-- Whether the client is in 224.1.1.n.
function Plain:lists(agent, n)
  return lists(self.clients, agent, n)
end

-- The same for a newcomer, to which an alignment brings the cache in the worst order: leaves last.
function Plain:newcomer_lists(agent, n)
  local clients = {}
  for _, leaves in ipairs { false, true } do
    for _, record in pairs(self.cache) do
      if record.body:byte(12) >= 4 == leaves then apply(clients, record.body) end
    end
  end
  return lists(clients, agent, n)
end

return plain
