-- RSVP neighbours of a MIS that a test plays, from RFC 2205 §3.1 and RFC 2210 §3.
local sim = require "atmcast"
local mlis, peer = require "_mlis", require "_peer"
local object, ip = peer.object, peer.ip

local rsvp = {}
local TYPES = { PATH = 1, RESV = 2, PATH_ERR = 3, RESV_ERR = 4, PATH_TEAR = 5, RESV_TEAR = 6 }
local STYLES = { FF = 0x0A, SE = 0x12, WF = 0x11 }

function rsvp.part(number, contents, is_broken)
  return (">BBI2"):pack(number, is_broken and 0x80 or 0, #contents // 4) .. contents
end

function rsvp.word(number, value) return rsvp.part(number, (">I4"):pack(value)) end

---Rates are in octets a second. With `slack` it is for guaranteed service.
function rsvp.flowspec(f)
  local rate = f.rate or 2500
  local bucket = rsvp.part(127, (">fffI4I4"):pack(rate, f.bucket or 3000, 1e6, f.least or 750,
    f.most or 750))
  return object(9, 2, rsvp.part(0, f.slack
    and rsvp.part(2, bucket .. rsvp.part(130, (">fI4"):pack(rate, f.slack)))
    or rsvp.part(5, bucket)))
end

local function addressed(class, address, word)
  return object(class, 1, ip(address) .. (">I4"):pack(word or 0))
end

local function path_objects(client, m)
  return addressed(11, m.source or client.host.ip, m.sender_port)
    .. peer.bucket(12, 1, m.rate or 7500)
    .. (m.adspec and object(13, 2, rsvp.part(0, m.adspec)) or "")
end

local function resv_objects(client, m)
  local objects = m.confirm and object(15, 1, ip(client.host.ip)) or ""
  if m.scope then objects = objects .. object(7, 1, ip(table.concat(m.scope, "."))) end
  objects = objects .. object(8, 1, (">I4"):pack(STYLES[m.style or "FF"])) .. rsvp.flowspec(m)
  for _, sender in ipairs(m) do
    objects = objects .. addressed(10, sender, m.sender_port)
  end
  return objects
end

---The frame of a message. The list part of `m` has the senders that its filters name.
function rsvp.frame(client, type, m)
  local code = TYPES[type]
  local objects = (m.first or "")
    .. addressed(1, mlis.group, (m.protocol or 17) << 24 | (m.flags or 0) << 16 | (m.port or 5004))
    .. (type ~= "PATH_ERR" and addressed(3, client.host.ip) or "")
    .. (code <= 2 and object(5, 1, (">I4"):pack(30000)) or "")
    .. (m.code and addressed(6, client.host.ip,
      (m.in_place and 1 << 24 or 0) | m.code << 16 | (m.value or 0)) or "")
    .. (m.extra or "") .. (code % 2 == 1 and path_objects or resv_objects)(client, m)
  local to = (type == "PATH" or type == "PATH_TEAR") and mlis.group or client.server.ip
  return peer.rsvp(client.host, to, code, objects)
end

---A registered client. `say` sends a message, and returns the code and value of any error.
function rsvp.neighbour(name, net, is_member)
  local client = peer.connect(name, net)
  client.server, client.ip = net.server, client.host.ip
  client.send { op = 4, ranges = is_member and peer.range(mlis.group) or nil }

  function client.say(type, m)
    local answer = client.send(rsvp.frame(client, type, m or {}))
    return answer and answer.type:find "_ERR" and { answer.fields.code, answer.fields.value } or nil
  end

  ---As a sender: polls, and reports that every level is set up.
  function client.establish()
    local about = { op = 1, group = mlis.group, source = client.ip }
    client.send(about)
    about.op, about.members = 6, ""
    for _, qos in ipairs(net.mis:table(mlis.group).qos) do
      about.members = about.members .. (">c20c4I4I4"):pack("", ip(qos.receiver), qos.level, 0)
    end
    client.send(about)
  end
  return client
end

function rsvp.latest(type, host)
  local messages = sim.messages { type, to = host }
  return messages[#messages]
end

---The contents of the objects of that class, in the latest such message to the host.
function rsvp.objects(type, host, class)
  local packet, found = rsvp.latest(type, host).octets:sub(9), {}
  local at = 4 * (packet:byte(1) & 0xF) + 9
  while at < #packet do
    local length, number = (">I2B"):unpack(packet, at)
    if number == class then found[#found + 1] = packet:sub(at + 4, at + length - 1) end
    at = at + length
  end
  return found
end

---Adds a router to the MLIS, and returns it and a member on its LAN.
function rsvp.lan_behind(net, options)
  local router, lan = net.receivers[#net.receivers], sim.lan("lan", options)
  local member = sim.host("member", lan)
  sim.deploy("mrouter", { hosts = router, lans = lan, groups = mlis.group })
  member:join(mlis.group)
  sim.run_for(20)
  return router, member, lan
end

return rsvp
