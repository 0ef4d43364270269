-- On an overloaded trunk a reserved VC keeps its frames, and a best-effort one does not.
local sim = require "atmcast"
local switches = sim.topology.line { n = 2, switch = { queue = 200 }, link = { rate = "10Mbps" } }
local a, b = sim.host("a", switches[1]), sim.host("b", switches[2])
local got = { 0, 0 }
local sink = b:add("lua", { on_frame = function(vc) got[vc.tag] = got[vc.tag] + 1 end })
local source = a:add("lua", {})

local vcs = {
  source:call(sink.address, { tag = 1, traffic = { service = "cbr", pcr = 4000 } }),
  source:call(sink.address, { tag = 2 }),
}
local load, drain = sim.background(switches[1], switches[2], { rate = "15Mbps", start = 1 })
sim.run_until(1.5)
for _ = 1, 100 do
  vcs[1]:send(("x"):rep(1500))
  vcs[2]:send(("x"):rep(1500))
  sim.run_for("10ms")
end
load:stop()
sim.run_for(1)

sim.expect_equal(got[1], 100)
sim.expect(got[2] < 50, "best effort loses most")
sim.expect_near(load:count("sent"), 1.47 * 15e6 / (32 * 424), "10%")
sim.expect(drain:count("received") < load:count("sent"), "and so does the background")
sim.expect_equal(sim.metric("reserved_bps"), 2 * 3 * 4000 * 424, "both ways on three links")
