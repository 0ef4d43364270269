-- MIS draft §4.1: members and QoS are set by hand, with no RSVP.
local sim = require "atmcast"
local mlis = require "_mlis"
local net, r1, r2 = mlis.stream { rsvp = false }
local sink = sim.host("sink", net.switches[2])
local frames = 0
local counter = sink:add("lua", { on_frame = function() frames = frames + 1 end })
local member = { group = mlis.group, member = counter }

local function set(receiver, level, traffic)
  net.mis:set_qos {
    group = mlis.group, sender = net.sender, receiver = receiver, level = level, traffic = traffic,
  }
end

net.mis:join(member)
set(r1, 7, { service = "cbr", pcr = 1000 })
set(sink, 7)
sim.expect(net.mis:table(mlis.group).qos[1].pending, "until the sender has set it up")
sim.run_for(110)
sim.expect_equal(mlis.lanes(net.sender), { [0] = "r2", [7] = "r1 sink" })
sim.expect_equal(sim.metric "reserved_bps", 4 * 1000 * 424)
sim.expect(frames > 1000 and not net.mis:table(mlis.group).qos[1].pending, "neither ages")

net.mis:leave(member)
set(r1, 0)
set(r2, 1, { service = "cbr", pcr = 1000000 })
sim.run_for(3)
sim.expect_equal(mlis.lanes(net.sender), { [0] = "r1 r2" },
  "what no link can carry stays best effort")
sim.run_for(35)
sim.expect_equal(net.mis:count "qos_failed", 2, "and is tried again after 30 s")
