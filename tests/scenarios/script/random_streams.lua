-- Streams keep to their bounds and means, and each name is one stream.
local sim = require "atmcast"
local stream = sim.random("churn")
sim.expect(stream == sim.random("churn") and stream ~= sim.random("other"))

local DRAWS = 4000
local faces, gaps, heads, sum = {}, 0, 0, 0
for _ = 1, DRAWS do
  faces[stream:integer(-1, 1)] = true
  faces[math.random(2, 3)] = true
  gaps = gaps + stream:exponential("2s")
  heads = heads + (stream:chance("25%") and 1 or 0)
  sum = sum + stream:uniform(10, 20)
end
sim.expect_equal(faces, { [-1] = true, [0] = true, true, true, true })
sim.expect_near(gaps / DRAWS, 2, 4 * 2 / math.sqrt(DRAWS))
sim.expect_near(heads / DRAWS, 0.25, 4 * math.sqrt(0.25 * 0.75 / DRAWS))
sim.expect_near(sum / DRAWS, 15, 4 * 10 / math.sqrt(12 * DRAWS))
sim.expect_equal(math.type(stream:integer(math.mininteger, math.maxinteger)), "integer")

local orders, count = {}, 0
for _ = 1, 200 do
  local order = table.concat(stream:shuffled { "a", "b", "c" })
  count = count + (orders[order] and 0 or 1)
  orders[order] = true
end
sim.expect_equal(count, 6)
sim.expect_equal(stream:pick { "only" }, "only")
sim.expect_error(function() stream:pick {} end, "the list is empty")

math.randomseed(7)
local drawn = math.random()
math.randomseed(7)
sim.expect_equal(math.random(), drawn)
