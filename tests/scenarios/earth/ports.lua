-- RFC 2205 §3.2: ports tell sessions and senders apart, and are all zero or none is.
local sim = require "atmcast"
local mlis, rsvp = require "_mlis", require "_rsvp"
local net = mlis.deploy { receivers = 1 }
local r1, s = net.receivers[1], rsvp.neighbour("sender", net)
local a = rsvp.neighbour("a", net, true)
r1:join(mlis.group)
sim.run_for(1)

local function paths()
  local found = {}
  for i, path in ipairs(r1:agent("rsvp"):paths()) do
    found[i] = ("%s %s %d"):format(path.port, path.sender_port, path.tspec.rate // 8)
  end
  return found
end
sim.expect_equal(s.say("PATH", { port = 1, sender_port = 7, rate = 3000 }), nil)
sim.expect_equal(s.say("PATH", { port = 1, sender_port = 8, rate = 6000 }), nil)
sim.expect_equal(s.say("PATH", { port = 2, rate = 9000 }), nil)
sim.expect_equal(paths(), { "1 7 3000", "1 8 6000", "2 0 9000" })

sim.expect_equal(s.say("PATH", { port = 0 }), { 7, 0 })
sim.expect_equal(a.say("RESV", { s.ip, port = 0 }), { 7, 0 })
sim.expect_equal(s.say("PATH", { port = 1 }), { 8, 0 })
sim.expect_equal(s.say("PATH", { port = 2, sender_port = 7 }), { 8, 0 })
sim.expect_equal(s.say("PATH", { protocol = 99, port = 0, sender_port = 7 }), nil)
sim.expect_equal(a.say("RESV", { s.ip, protocol = 99, port = 0, sender_port = 7 }), nil)
sim.expect_equal(net.mis:count "malformed", 2, "a source port needs a destination port")
sim.expect_equal(s.say("PATH", { protocol = 99, port = 0 }), nil, "another protocol may have none")
s.say("PATH_TEAR", { protocol = 99, port = 0 })
sim.expect_equal(#paths(), 3)

-- The three flows share the host's VCs, whose levels are 6000, 12000 and 18000.
local function level()
  local qos = net.mis:table(mlis.group).qos[1]
  return qos and qos.level
end
local function reserve(m)
  m[1], m.confirm = s.ip, true
  a.say("RESV", m)
  s.establish()
  return level()
end
sim.expect_equal(reserve { port = 1, sender_port = 8, rate = 5000 }, 1)
sim.expect_equal(reserve { port = 1, sender_port = 7, rate = 2000 }, 2)
sim.expect_equal(reserve { port = 2, rate = 9000 }, 3)
sim.expect_count({ "RESV", to = s.host, fields = { port = 1 } }, 2)
sim.expect_count({ "RESV", to = s.host, fields = { port = 2, rate = 72000 } }, 1)

a.say("RESV_TEAR", { s.ip, port = 2 })
sim.expect_equal(level(), 2, "7000 are left")
s.say("PATH_TEAR", { port = 2 })
sim.expect_equal(paths(), { "1 7 3000", "1 8 6000" })
sim.expect_equal(level(), 3, "of 3000, 6000 and 9000")

-- A further flow that does not fit leaves the others their level.
a.say("RESV_TEAR", { s.ip, port = 1, sender_port = 8 })
s.establish()
a.say("RESV", { s.ip, port = 1, sender_port = 8, rate = 6000 })
s.send { op = 1, group = mlis.group, source = s.ip }
s.send {
  op = 6, group = mlis.group, source = s.ip,
  members = (">c20c4I4I4"):pack("", require("_peer").ip(a.ip), 3, 2 | 4),
}
sim.expect_count({ "RESV_ERR", to = a.host, fields = { code = 1 } }, 1)
sim.expect_equal(level(), 1)
a.say("RESV_TEAR", { s.ip, port = 1, sender_port = 7 })
sim.expect_equal(level(), nil)
