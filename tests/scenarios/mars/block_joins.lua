-- RFC 2022 §5.2 and Appendix A: senders follow every pair, and a member's blocks never overlap.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 3)
local sender, keeper, router = net.hosts[1], net.hosts[2], net.hosts[3]
local groups = { 9, 10, 15, 16, 20, 21, 25, 26 }
for _, n in ipairs(groups) do
  keeper:join("224.1.1." .. n)
end
router:join "224.1.1.15"
sim.run_for(1)
for _, n in ipairs(groups) do
  sender:send("224.1.1." .. n, { bytes = 100 })
end

local function reached()
  sim.run_for(1)
  local list = {}
  for _, n in ipairs(groups) do
    if #cluster.leaves(net.clients[1], "224.1.1." .. n) == 2 then
      table.insert(list, n)
    end
  end
  return list
end

sim.expect_equal(reached(), { 15 })
local joins = cluster.watch("MARS_JOIN", router)
router:join("224.1.1.10", { through = "224.1.1.20" })
sim.expect_equal(reached(), { 10, 15, 16, 20 })
router:join("224.1.1.16", { through = "224.1.1.25" })
sim.expect_equal(reached(), { 10, 15, 16, 20, 21, 25 })
sim.expect_equal(joins()[2].fields.pairs, { { min = "224.1.1.21", max = "224.1.1.25" } })
sim.expect_equal(joins()[1].fields.layer3grp, false)

sim.fault.drop { message = "MARS_LEAVE", from = router }
router:leave("224.1.1.10", { through = "224.1.1.20" })
sim.run_for(10)
sim.expect_equal(reached(), { 15, 16, 20, 21, 25 }, "the repeated leave undoes no later join")
router:leave("224.1.1.16", { through = "224.1.1.25" })
sim.expect_equal(reached(), { 15 })

router:join("224.0.0.0", { through = "239.255.255.255" })
sim.expect_equal(reached(), groups, "§5.2.1.1: all of class D")
