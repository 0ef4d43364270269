-- RFC 1112 §6.2, MIS draft §4.2: who joins or reserves for one host gets what it sends from any of
-- its addresses, straight into the MLIS or through a router.
local sim = require "atmcast"
local net = require "_net"

local p = sim.params { lan = sim.sweep { "first", "second", "after the join" } }
local group, lan = net.group, sim.lan "lan"
local sender, other = sim.host("sender", net.switch), sim.host("other", net.switch)
local router, member = sim.host("router", net.switch), sim.host("member", net.switch)
if p.lan == "first" then sender:attach(lan) end
sim.deploy("earth", { hosts = { sender, other, router, member } })
sim.deploy("mrouter", { hosts = router, lans = lan })
if p.lan == "second" then sender:attach(lan) end
member:join(group, { source = sender })
sender:join(group, { via = sender:agent "earth_client" })
sim.run_for(5)
if p.lan == "after the join" then sender:attach(lan) end
sim.run_for(15)

for _, model in ipairs { "lan", "earth_client" } do
  sender:send(group, { bytes = 750, interval = 0.1, via = sender:agent(model) })
end
other:send(group, { bytes = 750, interval = 0.1 })
local reservation = member:reserve(group, { sender = sender })
sim.run_for(9.05)
sim.expect_equal({ member:received(group, sender), member:received(group, other) }, { 2 * 91, 0 })
sim.expect_equal({ sim.metric "delivery_ratio", sim.metric "duplicates" }, { 1, 0 })
sim.expect_equal(reservation.state, "reserved")
for _, root in ipairs { sender, router } do
  local reserved = {}
  for _, vc in ipairs(root:agent("earth_client"):status().vcs) do
    if vc.level > 0 then reserved[#reserved + 1] = vc.leaves end
  end
  sim.expect_equal(reserved, { { member.ip } }, root.name .. "'s QoS VCs")
end

member:leave(group, { source = sender })
sim.run_for(5)
sim.reset_metrics()
local before = member:received(group)
sim.run_for(5)
sim.expect_equal(member:received(group), before, "it has left for both addresses")
sim.expect_converged()
