-- RFC 2022 §5.2 and §5.3: a member leaves one of the ranges that hold group 5, and loses no packet.
local sim = require "atmcast"
local cluster = require "_cluster"

-- The ranges in the order of joining, which of them is left, and the MARS_LEAVEs that follow.
local cases = {
  inner = { { 1, 10 }, { 5, 8 }, left = 2, leaves = "" },
  later = { { 1, 10 }, { 5, 20 }, left = 2, leaves = "11-20" },
  earlier = { { 1, 10 }, { 5, 20 }, left = 1, leaves = "1-4" },
  outer = { { 1, 10 }, { 4, 6 }, left = 1, leaves = "1-3 7-10" },
  all_but_one = { { 4, 10 }, { 5, 20 }, left = 1, leaves = "4-5" },
  layer3 = { { 1, 4 }, { 2, 5 }, { 5 }, left = 3, leaves = "3-4 5-5" }, -- 4-5 covers the leave, and stays
}
local p = sim.params {
  case = sim.sweep { "inner", "later", "earlier", "outer", "all_but_one", "layer3" },
}
local case, group = cases[p.case], "224.1.1.5"
local sender, member = table.unpack(cluster.deploy("mesh", 2).hosts)

local function apply(verb, range)
  member[verb](member, "224.1.1." .. range[1], range[2] and { through = "224.1.1." .. range[2] })
end
for _, range in ipairs(case) do
  apply("join", range)
end
sim.run_for(1)
local flow = sender:send(group, { bytes = 100, interval = "1ms", count = 1000 })
sim.run_for(0.5)

local sent, leaves = cluster.watch("MARS_LEAVE", member), {}
apply("leave", case[case.left])
sim.run_for(1)
for i, m in ipairs(sent()) do
  leaves[i] = m.fields.pairs[1].min:match "%d+$" .. "-" .. m.fields.pairs[1].max:match "%d+$"
end
table.sort(leaves)
sim.expect_equal(table.concat(leaves, " "), case.leaves)
sim.expect_equal(member:received(group), flow.sent)
