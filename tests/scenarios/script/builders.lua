-- The builders' shapes, and the calls that find one's way in them.
local sim = require "atmcast"

local function build(shape, options)
  local before = #sim.links()
  return sim.topology[shape](options), #sim.links() - before
end

local tree, links = build("tree", { fanout = 3, depth = 3, link = { delay = "1ms" } })
sim.expect_equal({ #tree, links }, { 1 + 3 + 9, 12 })
sim.expect_equal(tree[2].neighbours, { tree[1], tree[5], tree[6], tree[7] })
sim.expect_equal(sim.link_between(tree[2], tree[1]).delay, 0.001)
sim.expect_equal(sim.link_between(tree[2], tree[3]), nil)
sim.expect_near(sim.route_delay(tree[5], tree[13]), "4ms", "100us")

local line
line, links = build("line", { n = 4 })
sim.expect_equal({ line[1].name, links }, { "s14", 3 }, "names that are taken are skipped")
sim.expect_equal(sim.route_delay(tree[1], line[1]), nil)
for n, expected in pairs { 0, 1, 3, 4 } do
  sim.expect_equal(select(2, build("ring", { n = n })), expected)
end

local grid
grid, links = build("grid", { rows = 3, columns = 4, prefix = "g" })
sim.expect_equal(links, 3 * 3 + 2 * 4)
sim.expect_equal(sim.node("g6").neighbours, { grid[5], grid[2], grid[7], grid[10] })

local random
random, links = build("random", { n = 30, degree = 4 })
sim.expect_equal(links, 30 * 4 / 2)
for _, switch in ipairs(random) do
  sim.expect(sim.route_delay(random[1], switch), "it is connected")
  sim.expect_equal(#switch.neighbours, #switch.links, "no links are parallel")
end
sim.expect_equal(select(2, build("random", { n = 5, degree = 99 })), 10, "at most a full mesh")

local host = sim.host("h1", grid[1], { rate = "10Mbps" })
sim.expect_equal({ host.switch, host.link.rate, grid[1].hosts }, { grid[1], 1e7, { host } })
sim.expect_equal({ sim.node("h1"), sim.link_between(host, grid[1]) }, { host, host.link })
sim.expect_equal(("%s on %s"):format(host, host.switch), "h1 on g1")
