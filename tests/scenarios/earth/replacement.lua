-- RFC 2380 §2.4 and §3.4: a new Tspec's VC is whole before it carries packets or the old one changes.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params {
  mode = sim.sweep { "quantized", "full", "limited", "layered" },
  change = sim.sweep { "more", "less" },
}
local net = mlis.stream {
  receivers = 12,
  mis = p.mode == "layered" and { layered = true } or { heterogeneity = p.mode },
}
local small = { bytes = 750, interval = 1000 }
local extra = p.change == "less" and net.sender:send(mlis.group, small)
sim.run_for(1)
for _, receiver in ipairs(net.receivers) do
  receiver:reserve(mlis.group, { sender = net.sender })
end
sim.run_for(8)

local function qos_vcs()
  local found = {}
  for _, vc in ipairs(net.sender:agent("earth_client"):status().vcs) do
    sim.expect(vc.level > 0, "nobody falls back to best effort")
    found[#found + 1] = vc
  end
  return found
end
local before = #qos_vcs()
sim.reset_metrics()
if extra then
  extra:stop()
else
  net.sender:send(mlis.group, small)
end

-- Whenever there are more VCs than before, either the old or the new ones have everybody.
local overlapped = false
for _ = 1, 800 do
  sim.run_for "5ms"
  local vcs, whole = qos_vcs(), 0
  for _, vc in ipairs(vcs) do
    whole = whole + (#vc.leaves == 12 and 1 or 0)
  end
  overlapped = overlapped or #vcs > before
  if whole < before then
    sim.expect_equal(whole, before, "VCs that reach all")
  end
end
sim.expect(overlapped, "the old VC and the new were there together")
sim.expect_equal(#qos_vcs(), before)
if p.mode ~= "layered" then
  sim.expect_equal(sim.metric "duplicates", 0)
  sim.expect_equal(qos_vcs()[1].scr, extra and 160 or 161)
end
sim.expect_between(sim.metric "delivered", 12 * (sim.metric "sent" - 1), 12 * sim.metric "sent")
