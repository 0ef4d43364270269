-- RFC 2205 §3.3, §3.10: all that fits an IP packet is passed on, in fragments if it must be.
local sim = require "atmcast"
local mlis, peer, rsvp = require "_mlis", require "_peer", require "_rsvp"
local p = sim.params { family = sim.sweep { "ipv4", "ipv6" }, late = sim.sweep { false, true } }
local net = mlis.deploy { receivers = 2 }
local r1, s = net.receivers[1], rsvp.neighbour("sender", net)
local function unknown(letter, length) return peer.object(200, 1, letter:rep(length)) end

local frame = rsvp.frame(s, "PATH", { extra = unknown("x", 20000) })
if p.family == "ipv6" then
  local group, source = "\xFF\x0E" .. ("\0"):rep(13) .. "\1", "\xFD" .. ("\0"):rep(14) .. "\9"
  local message = peer.rsvp_message(1, peer.object(1, 2, group .. "\17\0\19\140")
    .. peer.object(3, 2, source .. "\0\0\0\0") .. peer.object(5, 1, "\0\0\x75\x30")
    .. unknown("x", 20000) .. peer.object(11, 2, source .. "\0\0\0\0") .. peer.bucket(12, 1, 7500))
  frame = "\xAA\xAA\3\0\0\0\x86\xDD" .. (">I4I2BB"):pack(6 << 28, #message, 46, 64) .. source
    .. group .. message
  mlis.group = "ff0e::1"
end
r1:join(mlis.group)
local _, member = rsvp.lan_behind(net)

-- Only the first fragment has a type, so the others overtake it.
if p.late then sim.fault.delay { message = "PATH", to = r1, by = "5ms" } end
s.send(frame)
sim.run_for(0.1)
for _, host in ipairs { r1, member } do
  sim.expect_equal(#host:agent("rsvp"):paths(), 1)
  local first = rsvp.latest("PATH", host).octets
  sim.expect_between(#first - 8, 9180 - 7, 9180, "it fills the MTU")
  sim.expect(first:find(("x"):rep(9000), 1, true), "with the object")
end
if p.family == "ipv6" then return end

-- The union of two RESVs would be longer than any IP packet.
local a, b = rsvp.neighbour("a", net, true), rsvp.neighbour("b", net, true)
a.say("RESV", { s.ip, extra = unknown("a", 600) .. unknown("A", 40000) })
b.say("RESV", { s.ip, extra = unknown("b", 40000) })
s.establish()
sim.expect_equal(net.mis:count "too_long", 1)
local first = rsvp.latest("RESV", s.host).octets
sim.expect_between((">I2"):unpack(first, 8 + 20 + 7), 40608, 40800, "the RSVP Length")
