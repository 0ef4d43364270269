-- RFC 2443 §5.4: a client that has moved, and deregisters at its new server, is gone from all.
local sim = require "atmcast"
local group = require "_group"
local peer = require "../mars/_peer"

local net = group.deploy("mesh", 3, 1)
local member = peer.member("member", net.switches[1], net.marses[1])
member:update(peer.JOIN, 1)
group.expect_listed(net.marses, "member", "has the join")

-- The first server has not noticed that it went.
local since = sim.now()
member:connect(net.marses[2]):ask { op = peer.LEAVE, flags = peer.REGISTER }
sim.run_for(1)
group.expect_listed({ net.marses[2], net.marses[3] }, "", "has dropped the member")

-- The denial that did this stands only as long as the first server's record, and goes with a map.
local denial = group.records(net.marses[2], net.marses[3], since)[1]
sim.run_for "2min"
local taken_back = 0
for _, record in ipairs(group.records(net.marses[2], net.marses[3], since)) do
  if record.originator == denial.originator and record.key == denial.key then
    taken_back = record.sequence - denial.sequence
  end
end
sim.expect_equal(taken_back, 1)
