-- RFC 2210 §3.3 and RFC 2381 §3.1: the MIS and routers build on the ADSPEC that comes to them.
local sim = require "atmcast"
local mlis, rsvp = require "_mlis", require "_rsvp"
local net = mlis.deploy { mis = { path_bandwidth = "4.24Mbps", path_delay = "2ms" } }
local r1, s = net.receivers[1], rsvp.neighbour("sender", net)
r1:join(mlis.group)
local _, member = rsvp.lan_behind(net, { rate = "2Mbps", delay = "30us" })

local part, word = rsvp.part, rsvp.word
local function bandwidth(octets) return part(6, (">f"):pack(octets)) end
local function general(hops, octets, latency, mtu, is_broken)
  return part(1, word(4, hops) .. bandwidth(octets) .. word(8, latency) .. word(10, mtu), is_broken)
end
local function terms(c, d, c_sum, d_sum)
  return word(133, c) .. word(134, d) .. word(135, c_sum) .. word(136, d_sum)
end
local levels = ""
for level = 1, 3 do
  levels = levels .. part(127, (">fffI4I4"):pack(2500 * level, 3000, 7500, 750, 750))
end
local function expect(host, ...)
  sim.expect_equal(rsvp.objects("PATH", host, 13), { part(0, table.concat { ... }) })
end

-- The MLIS has 10,000 cells a second, of which 16 carry 750 octets: 468,750 octets a second.
s.say("PATH", { adspec = general(3, 1e6, 100, 1500) .. part(2, terms(5, 60, 7, 80))
  .. part(5, bandwidth(5e5) .. word(10, 576)) .. part(9, word(4, 1)) })
expect(r1, general(4, 468750, 100, 1500), part(2, terms(5, 2060, 7, 2080)),
  part(5, bandwidth(468750) .. word(10, 576) .. levels), part(9, word(4, 1), true))
expect(member, general(5, 250000, 130, 1500), part(2, terms(5, 2060, 7, 2080), true),
  part(5, bandwidth(468750) .. word(10, 576), true), part(9, word(4, 1), true))
local path = member:agent("rsvp"):paths()[1]
sim.expect_equal(
  { path.path_hops, path.path_bandwidth, path.path_latency, path.path_mtu, path.breaks },
  { 5, 2e6, 130e-6, 1500, { "guaranteed", "controlled_load" } })

-- §2.3.2: a receiver asks for no larger packets than its service can have on the path.
local function asked_size() return (">I4"):unpack(rsvp.objects("RESV", net.server, 9)[1], 29) end
r1:reserve(mlis.group, { sender = s.host })
sim.run_for(0.1)
sim.expect_equal(asked_size(), 576)
r1:reserve(mlis.group, { sender = s.host, service = "guaranteed" })
sim.run_for(0.1)
sim.expect_equal(asked_size(), 750)
r1:reserve(mlis.group, { rate = 8000, service = "guaranteed" })
sim.run_for(0.1)
sim.expect_equal(asked_size(), 1500, "a shared reservation is for any sender's packets")

-- A change goes on at once. An empty fragment is filled in, and no hop adds one or clears a break.
s.say("PATH", { adspec = general(0, 1000, 0, 65535, true) .. part(2, "", true) })
expect(r1, general(1, 1000, 0, 9180, true), part(2, terms(0, 2000, 0, 2000) .. levels, true))
sim.expect_equal(r1:agent("rsvp"):paths()[1].levels, { 20e3, 40e3, 60e3 })
local reservation = r1:reserve(mlis.group, { sender = s.host })
sim.run_for(0.1)
sim.expect_equal(reservation.reason, "unsupported", "§2.2: the sender has ruled that service out")

-- RFC 2205 §3.8: a time to live below Send_TTL shows a router without RSVP.
local frame = rsvp.frame(s, "PATH", { adspec = general(1, 1000, 0, 1500) })
s.send(frame)
expect(member, general(3, 1000, 30, 1500))
s.send(frame:sub(1, 30) .. "\0\0\65" .. frame:sub(34))
expect(member, general(3, 1000, 30, 1500, true))

-- Nothing is known of the way to a router that brings a source in without an ADSPEC.
s.say("PATH", { source = "10.9.9.9" })
local fields = rsvp.latest("PATH", r1).fields
sim.expect_equal({ fields.breaks, fields.path_delay }, { { "general" } })
