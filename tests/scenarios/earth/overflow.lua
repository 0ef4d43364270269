-- RFC 2381 §3.2, §5.2: what a host's level can neither carry nor tag takes a best-effort VC.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params { case = sim.sweep { "cbr", "whole flow", "low peak", "call fails" } }
local function low_peak(level)
  local rate = level.cell_rate
  return { service = "vbr", pcr = rate, scr = rate, mbs = 64, policing = "tag" }
end
local net, r1 = mlis.stream {
  receivers = 1, mis = p.case == "low peak" and { qos_map = low_peak } or { atm_service = "cbr" },
}
local client = net.sender:agent "earth_client"
local is_whole = p.case == "whole flow" or p.case == "call fails"
local reservation = mlis.reserve(net, r1, not is_whole and "20kbps" or nil)

if is_whole then
  sim.expect_equal(#client:status().vcs, 1, "none is needed yet")
  if p.case == "call fails" then sim.fault.reject { from = net.sender, cause = 37 } end
  sim.expect_never { "EARTH_QOS_NOTIFY", since = sim.now() }
  net.sender:send(mlis.group, { bytes = 750, count = 20 }) -- these are not announced
end
sim.run_for(3)
sim.expect_equal(#client:status().vcs, 2)
sim.expect_near(mlis.rate(r1, 10), 100, 1)
sim.expect_equal({ reservation.state, sim.metric "duplicates" }, { "reserved", 0 })
if p.case == "cbr" then
  sim.expect_near(r1:received(mlis.group), net.flow.sent, 1, "from the start")
end

reservation:cancel()
sim.run_for(3)
sim.expect_equal(#client:status().vcs, 1)
