-- A call that fails for a passing reason is made again, and is no want of capacity (RFC 2205 App. B).
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params { cause = sim.sweep { 3, 41, 47, 37 }, change = sim.sweep { false, true } }
local net, r1 = mlis.stream { receivers = 1 }
if p.change then
  mlis.reserve(net, r1, "20kbps")
end

local fault = sim.fault.reject { from = net.sender, cause = p.cause, count = 1000 }
local reservation = mlis.reserve(net, r1)
sim.run_for(7)
sim.expect_equal({ reservation.state, reservation.reason },
  p.cause == 37 and { "refused", "capacity" } or { "pending" })
sim.expect_equal(#sim.messages { "RESV_ERR", fields = { code = 1 } }, p.cause == 37 and 1 or 0)
sim.expect_count({ "RESV_ERR", fields = { code = 22, in_place = true } },
  p.change and p.cause ~= 37 and 1 or 0)
sim.expect_equal(mlis.lanes(net.sender), { [p.change and 1 or 0] = "r1" })

fault:clear()
sim.run_for((p.change or p.cause == 37) and 48 or 3) -- a refresh and a poll, or only a poll
sim.expect_equal(reservation.state, "reserved")
sim.expect_equal(mlis.lanes(net.sender), { [3] = "r1" })
