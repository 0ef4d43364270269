-- A packet is due at every other live host that was a member when it was sent.
local sim = require "atmcast"
local net = require "_direct"(3)
local steady, leaver, late = table.unpack(net.receivers)

net.sender:join(net.group)
steady:join(net.group)
leaver:join(net.group)
net.sender:send(net.group, { bytes = 40, interval = 1, count = 10 }) -- at 1, 2, … 10 s
sim.at(3.001, function() leaver:leave(net.group) end) -- the third is due, but comes unwanted
sim.at(7.001, function() late:join(net.group) end) -- the seventh is received, but was not due
sim.at(9.5, function() net.copies = 2 end)
sim.run_until(12)

local latency = 2 * 0.001 + 2 * 1e-6 -- two links, one cell
local due = 10 + 3 + 3
sim.expect_equal(
  { steady:received(net.group), leaver:received(net.group), late:received(net.group) },
  { 11, 2, 5 })
sim.expect_equal(net.sender:received(net.group), 0)
sim.expect_equal(steady:received(net.group, leaver), 0)
sim.expect_equal(sim.metric("sent"), 10)
sim.expect_equal(sim.metric("delivered"), due - 1)
sim.expect_equal(sim.metric("delivery_ratio"), (due - 1) / due)
sim.expect_equal(sim.metric("duplicates"), 2)
sim.expect_equal(sim.metric("unwanted"), 9 + 6)
sim.expect_near(sim.metric("latency_p99_s"), latency, 1e-13)
sim.expect_near(sim.metric("join_latency_s"), (3 * latency - 0.001) / 3, 1e-12)
sim.expect_near(sim.metric("leave_latency_s"), 10 + latency + 1e-6 - 3.001, 1e-12)
sim.expect_equal({ sim.metric("data_vcs"), sim.metric("data_leaves"), sim.metric("vc_links") },
  { 1, 3, 4 })
