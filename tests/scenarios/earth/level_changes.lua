-- A change of level leaves no lasting duplicates or gap.
local sim = require "atmcast"
local mlis = require "_mlis"
local net, r1 = mlis.stream()

local reservation
for _, step in ipairs { { 1, 1e3 }, { 3, 60e3 }, { 2, 20001 }, { 1, 20e3 }, { 3, 1e9 }, { 0 } } do
  local level, rate = table.unpack(step)
  if rate then
    reservation = mlis.reserve(net, r1, rate)
    sim.expect_equal(reservation.state, "reserved")
  else
    reservation:cancel()
    sim.run_for(3)
  end
  sim.expect_equal(mlis.lanes(net.sender),
    level > 0 and { [0] = "r2", [level] = "r1" } or { [0] = "r1 r2" })
  local duplicates = sim.metric "duplicates"
  sim.expect_equal(mlis.rate(r1, 2), 20)
  sim.expect_equal(sim.metric "duplicates", duplicates)
end
sim.expect_equal(reservation.state, "cancelled")
sim.expect_sequence { { "RESV_TEAR", from = r1 }, { "RESV_TEAR", to = net.sender } }
sim.expect_near(r1:received(mlis.group), net.flow.sent, 6, "each change costs one packet at most")
