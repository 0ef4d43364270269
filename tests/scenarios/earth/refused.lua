-- MIS draft §2.2: a refused receiver alone gets the error and stays on best effort, and the sender
-- sees no RESV for it.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params { reason = sim.sweep { "capacity", "policy", "nonconformant" } }
local asked
local cases = {
  capacity = { code = 1, narrow = "70kbps" }, -- carries the flow's 67.84, but may reserve only 63
  policy = { code = 2, mis = { policy = function(request)
    asked = request
    return request.receiver ~= sim.node("r2").ip
  end } },
  nonconformant = { code = 21, rate = "61kbps", mis = { nonconformant = "refuse" } },
}
local case = cases[p.reason]
local net, r1, r2 = mlis.stream(case)

local refused = mlis.reserve(net, r2, case.rate)
sim.expect_equal({ refused.state, refused.reason }, { "refused", p.reason })
sim.expect_count({ "RESV_ERR", to = r2, fields = { code = case.code, in_place = false } }, 1)
sim.run_for(50)
sim.expect_count({ "RESV", to = net.sender }, 0)
sim.expect_equal(#sim.messages "EARTH_QOS_NOTIFY" > 0, p.reason == "capacity")
if p.reason == "policy" then
  sim.expect_equal(asked, {
    group = mlis.group, sender = net.sender.ip, receiver = r2.ip,
    rate = 60e3, service = "controlled_load",
  })
end

sim.expect_equal(mlis.reserve(net, r1).state, "reserved")
sim.expect_count({ "RESV_ERR", to = r1 }, 0)
sim.expect_equal(mlis.lanes(net.sender), { [0] = "r2", [3] = "r1" })
sim.expect_between(net.flow.sent - r2:received(mlis.group), 0, 3,
  "all but those still on their way")
