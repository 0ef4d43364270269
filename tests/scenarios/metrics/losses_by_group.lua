-- Only the far group loses packets in a cut: 10 a second for 1 s.
local sim = require "atmcast"
local near_group, far_group = "224.1.1.1", "224.1.1.2"
local switches = sim.topology.line { n = 2 }
local a, b, c = sim.host("a", switches[1]), sim.host("b", switches[1]), sim.host("c", switches[2])
sim.deploy("mesh", { hosts = { a, b, c }, at = switches[1] })
sim.run_until(5)
b:join(near_group)
c:join(far_group)
sim.run_until(10.05)
a:send(near_group, { bytes = 100, interval = 0.1 })
a:send(far_group, { bytes = 100, interval = 0.1 })
sim.run_until(15)
sim.reset_metrics()
sim.run_until(20)
sim.fault.cut(sim.link_between(switches[1], switches[2]), { duration = 1 })
sim.run_until(25)

sim.expect_equal(sim.metric("delivery_ratio", near_group), 1, "the near group's delivery")
sim.expect_near(sim.metric("delivery_ratio", far_group), 0.9, 1e-9, "the far group's delivery")
local by_cut = 0
for _, loss in ipairs(sim.losses()) do
  if loss.fault then by_cut = by_cut + loss.packets end
end
sim.expect_equal(by_cut, 10, "packets lost to the cut")
sim.expect_equal(#sim.refusals(), 0, "refused calls")
