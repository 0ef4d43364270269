-- RFC 2205 §3.7: refreshes come every 15 to 45 s. When they stop, whoever's they are, state lasts
-- (3 + 0.5) * 1.5 * 30 s, and then it and the bandwidth are all given back.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params { lost = sim.sweep { "RESV", "PATH", "receiver", "mis" } }
local net, r1 = mlis.stream()
mlis.reserve(net, r1)
sim.run_for(200)

local refresh = p.lost == "PATH" and { "PATH", from = net.sender } or { "RESV", from = r1 }
local sent, gaps = sim.messages(refresh), {}
for i = 2, #sent do
  gaps[i - 1] = sent[i].sent - sent[i - 1].sent
  sim.expect_between(gaps[i - 1], 15, 45)
end
sim.expect(math.abs(gaps[1] - gaps[2]) > 0.01, "they are jittered")

if p.lost == "mis" then
  sim.fault.crash(net.server)
  sim.run_for(163)
elseif p.lost == "receiver" then
  sim.fault.hang(r1)
  sim.run_for(161)
else
  sim.fault.drop { message = p.lost, from = refresh.from, count = 1000 }
  sim.run_until(sent[#sent].sent + 157.4)
  sim.expect_equal(#net.mis:table(mlis.group).qos, 1)
  sim.run_for(0.2)
  sim.expect_equal(net.mis:table(mlis.group).qos, {})
  sim.run_for(3)
end

sim.reset_metrics()
sim.run_for(1)
sim.expect_equal(sim.metric "reserved_bps", 0)
sim.expect_equal(mlis.lanes(net.sender), { [0] = p.lost == "receiver" and "r2" or "r1 r2" })
if p.lost ~= "PATH" then
  sim.expect_equal(net.sender:agent("rsvp"):paths()[1].reservations, {})
end
