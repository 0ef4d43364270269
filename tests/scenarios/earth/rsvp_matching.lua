-- RFC 2205 §3.1.5, §3.1.6, §3.1.8 and §3.2: what a message must match, and what it may hold.
local sim = require "atmcast"
local mlis, peer = require "_mlis", require "_peer"
local net, r1 = mlis.stream { receivers = 1 }
local client = peer.connect("peer", net)
client.send { op = 4, ranges = peer.range(mlis.group) }

local function addressed(class, ip, word) return peer.object(class, 1, peer.ip(ip) .. word) end
local times = peer.object(5, 1, (">I4"):pack(30000))
local function head(change)
  return addressed(1, mlis.group, change.session or "\17\0\19\140")
    .. addressed(3, client.host.ip, change.handle or "\0\0\0\1")
end
local function send(type, change)
  return client.send(peer.rsvp(client.host, net.server.ip, type, head(change)
    .. (type == 2 and times or "") .. peer.object(8, 1, "\0\0\0\x0A")
    .. (change.flowspec or peer.bucket(9, 5, 100))
    .. addressed(10, net.sender.ip, change.port or "\0\0\0\0")))
end
local function error_for(change)
  local answer = send(2, change)
  return answer and { answer.fields.code, answer.fields.value }
end
local function held() return #net.mis:table(mlis.group).qos end

sim.expect_equal(error_for { session = "\17\0\0\7" }, { 3, 0 })
sim.expect_equal(error_for { port = "\0\0\0\7" }, { 4, 0 })
sim.expect_equal(error_for { flowspec = peer.bucket(9, 77, 100) }, { 21, 2 })
local too_long = peer.bucket(9, 5, 100):sub(1, -5) .. (">I4"):pack(9181) -- RFC 2210 §2.3.2
sim.expect_equal(error_for { flowspec = too_long }, { 1, 3 })
sim.expect_equal(held(), 0)

send(2, {})
send(6, { handle = "\0\0\0\2" })
send(6, { port = "\0\0\0\7" })
send(6, { session = "\17\0\0\7" })
sim.expect_equal(held(), 1)
send(6, { flowspec = peer.bucket(9, 5, -1) })
sim.expect_equal(held(), 0, "a ResvTear's flowspec is ignored")

local own = addressed(11, client.host.ip, "\0\0\0\0")
client.send(peer.rsvp(client.host, mlis.group, 1, head {} .. times .. own .. peer.bucket(12, 1, 9)))
sim.expect_equal(#r1:agent("rsvp"):paths(), 2)
client.send(peer.rsvp(client.host, mlis.group, 5, head {} .. own .. peer.bucket(12, 1, -1)))
sim.expect_equal(#r1:agent("rsvp"):paths(), 1, "and so is a PathTear's Tspec")

-- §3.4: the error for a wildcard repeats its SCOPE.
local scope = peer.object(7, 1, peer.ip(net.sender.ip))
local wildcard = scope .. peer.object(8, 1, "\0\0\0\x11") .. peer.bucket(9, 5, 100)
local answer = client.send(peer.rsvp(client.host, net.server.ip, 2,
  head { session = "\17\0\0\7" } .. times .. wildcard))
sim.expect_equal(answer.octets:sub(-#wildcard), wildcard)
