-- A client that a test plays octet by octet, from docs/earth.md and RFC 2205 Appendix A.
local sim = require "atmcast"

local peer = {}
local EARTH, IPV4 = "\xAA\xAA\x03\x00\x00\x5E\x00\x45", "\xAA\xAA\x03\x00\x00\x00\x08\x00"

function peer.ip(text)
  return (text:gsub("(%d+)%.?", function(part) return string.char(tonumber(part)) end))
end

local function with_checksum(octets, at)
  local sum = 0
  for i = 1, #octets, 2 do
    sum = sum + (">I2"):unpack(octets, i)
  end
  return octets:sub(1, at) .. (">I2"):pack(~((sum - 1) % 0xFFFF + 1) & 0xFFFF) .. octets:sub(at + 3)
end

---`m` has `op`, and any of `flags`, `sequence`, `group`, `source`, `ranges` and `members`.
function peer.earth(agent, m)
  local addresses = m.group and peer.ip(m.group) .. peer.ip(m.source) or ""
  local ranges, members = m.ranges or "", m.members or ""
  return EARTH .. with_checksum((">BBI2I2BBI4c20c4I8I4I2I2I2I2"):pack(1, m.op, m.flags or 0, 0, 30,
    #addresses // 2, m.sequence or 1, agent.address, peer.ip(agent.host.ip), 0, 0, #ranges // 12, 0,
    #members // 32, 0) .. addresses .. ranges .. members, 4)
end

function peer.range(group)
  return (">I4c4c4"):pack(4, peer.ip(group), peer.ip(group))
end

function peer.object(class, c_type, contents)
  return (">I2BB"):pack(4 + #contents, class, c_type) .. contents
end

---The objects of an RFC 2210 Tspec or flowspec, for `rate` octets a second in packets of 750.
function peer.bucket(class, service, rate, peak)
  local headers = (">I4BxI2BxI2"):pack(7, service, 6, 127, 5)
  return peer.object(class, 2, headers .. (">fffI4I4"):pack(rate, 3000, peak or rate, 750, 750))
end

function peer.rsvp_message(type, objects)
  return with_checksum((">BBI2BxI2"):pack(0x10, type, 0, 64, 8 + #objects) .. objects, 2)
end

function peer.rsvp(from, to, type, objects)
  local message = peer.rsvp_message(type, objects)
  return IPV4 .. with_checksum((">BxI2I4BBI2c4c4"):pack(0x45, 20 + #message, 0, 64, 46, 0,
    peer.ip(from.ip), peer.ip(to)), 10) .. message
end

---A new host that has called the MIS. `send` waits a moment for the answer.
function peer.connect(name, net)
  local host = sim.host(name, net.switches[2])
  local agent = host:add("lua", {})
  local vc = agent:call(net.mis.address, { role = "control" })
  sim.run_for(0.1)

  local client = { host = host, agent = agent }
  function client.send(frame)
    local since = sim.now()
    vc:send(type(frame) == "table" and peer.earth(agent, frame) or frame)
    sim.run_for "10ms"
    return sim.messages { to = host, since = since }[1]
  end
  return client
end

return peer
