-- Nothing that a scenario can see follows addresses, hash seeds or the C library.
local sim = require "atmcast"

local function keys(...)
  local list = {}
  for key in ... do list[#list + 1] = key end
  return list
end

local expected = { -1, 0.5, 1, 2, math.maxinteger, 2 ^ 63, "", "B", "a", "a\0", "ab", false, true }
for i = 1, 20 do
  expected[#expected + 1] = {}
  expected[#expected + 1] = sim.switch("s" .. 100 - i)
  expected[#expected + 1] = function() return i end
  expected[#expected + 1] = coroutine.create(print)
end
local mixed = {}
for i = #expected, 1, -1 do mixed[expected[i]] = i end
for _, walked in ipairs { keys(pairs(mixed)), keys(next, mixed) } do
  sim.expect_equal(#walked, #expected)
  for i, key in ipairs(walked) do sim.expect_equal(mixed[key], i) end
end

local seen = 0
for key in next, mixed do
  mixed[key] = nil
  seen = seen + 1
  sim.expect(next(mixed) ~= key, "a walk may clear keys, and start others")
end
sim.expect_equal({ seen, next(mixed) }, { #expected })
local shrinking = { a = 1, b = 2, c = 3 }
for key in pairs(shrinking) do shrinking.b, seen = nil, seen .. key end
sim.expect_equal(seen, #expected .. "ac")
local own_order = setmetatable({}, { __pairs = function() return ipairs { 7 } end })
sim.expect_equal(keys(pairs(own_order)), { 1 })
sim.expect_error(function() pairs { [print] = 1, [type] = 2 } end, "has no order")

local people = {}
for i = 1, 300 do people[i] = { age = i * 7 % 5, number = i } end
table.sort(people, function(a, b) return a.age < b.age end)
for i = 2, #people do
  local a, b = people[i - 1], people[i]
  sim.expect(a.age < b.age or (a.age == b.age and a.number < b.number), "the sort is stable")
end
local words = { "b", "a", "B" }
table.sort(words)
sim.expect_equal(words, { "B", "a", "b" })

local first, second = {}, {}
sim.expect_equal(tonumber(("%p"):format(second)) - tonumber(("%p"):format(first)), 1)
sim.expect_equal(("%d%% %s"):format(5, first), "5% table: " .. ("%p"):format(first))
sim.expect_equal(tostring(setmetatable({}, { __tostring = function() return "mine" end })), "mine")
sim.expect_equal({ tostring(0 / 0), ("%f %f"):format(0 / 0, -(0 / 0)) }, { "nan", "nan nan" })
sim.expect_error(function() setmetatable({}, { __gc = print }) end, "__gc would make the run")
sim.expect_error(function() setmetatable({}, { __mode = "k" }) end, "__mode would make the run")
sim.expect_error(function() collectgarbage("count") end, "may not read or steer")

sim.expect_equal({ math.log(1000, 10), math.log(8, 2), math.pow(2, 10) }, { 3, 3, 1024 })
sim.expect_near(math.sin(math.pi / 6), 0.5, 1e-15)
sim.expect_near(math.tan(math.pi / 4), 1, 1e-15)
sim.expect_near(math.asin(0.5) + math.acos(0.5), math.pi / 2, 1e-15)
sim.expect_near(math.atan(1, -1), 3 * math.pi / 4, 1e-15)
sim.expect_near(math.exp(math.log(5)), 5, 1e-14)
sim.expect_equal({ math.sinh(1e-20), math.tanh(-1e-20), math.tanh(1e300) }, { 1e-20, -1e-20, 1 })
sim.expect_equal({ math.pow(10, -310), math.pow(81, 0.25) }, { 1e-310, 3 })
sim.expect_near(math.sin(1e22), -0.8522008497671888, 1e-15)
sim.expect_near(math.cosh(710) / 1.1169973830808555e308, 1, 1e-15)
