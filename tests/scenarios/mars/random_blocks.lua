-- RFC 2022 §5.2 and §6.1.2: a member joins and leaves groups and blocks that overlap, while
-- messages are lost and its MARS restarts. No sender is told to drop it from a group that it wants.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { faults = sim.sweep { false, true }, round = sim.sweep { 15, 42, 74, 102 } }
local GROUPS = 9
local net = cluster.deploy("mesh", 2)
local member, held = net.hosts[2], {}

local function name(n) return "224.1.1." .. n end
local function number(group) return tonumber(group:match "%d+$") end

local function apply(verb, range)
  member[verb](member, name(range[1]), range[2] > range[1] and { through = name(range[2]) } or nil)
end

local function wants(n)
  for _, range in ipairs(held) do
    if range[1] <= n and n <= range[2] then return true end
  end
  return false
end

local function toggle()
  local min = math.random(GROUPS)
  local range = { min, math.random(3) == 1 and min or math.random(min, GROUPS) }
  if #held >= math.random(2, 6) then
    return apply("leave", table.remove(held, math.random(#held)))
  end
  for _, other in ipairs(held) do
    if other[1] == range[1] and other[2] == range[2] then return end
  end
  held[#held + 1] = range
  apply("join", range)
end

-- Calls `visit` with each group that such messages name.
local function each_group(filter, visit)
  for _, m in ipairs(sim.messages(filter)) do
    for _, pair in ipairs(m.fields.pairs or {}) do
      for n = number(pair.min), number(pair.max) do
        visit(n, m, pair.min ~= pair.max)
      end
    end
  end
end

math.randomseed(p.round)
for step = 1, 150 do
  local since, always = sim.now(), {}
  for n = 1, GROUPS do
    always[n] = wants(n)
  end
  if p.faults and step % 3 == 0 then
    sim.fault.drop { message = "MARS", from = member, nth = math.random(2), duration = 5 }
  elseif p.faults and step % 3 == 1 then
    sim.fault.crash(net.mars_hosts[1], { duration = 0.5 })
    sim.run_for(10 * math.random())
  end
  for _ = 1, math.random(3) do
    toggle()
    for n = 1, GROUPS do
      always[n] = always[n] and wants(n)
    end
  end
  sim.run_for(p.faults and 10 + 10 + 10 + 1 or 1) -- §5.4.1 twice, and §5.2.2

  each_group({ "MARS_LEAVE", to = net.hosts[1], since = since }, function(n)
    sim.expect(not always[n], "step " .. step .. " spares group " .. n)
  end)
  for n = 0, GROUPS + 1 do
    sim.expect_equal(#net.mars:map(name(n)).hosts, wants(n) and 1 or 0, "step " .. step)
  end
end

local in_block = {}
each_group({ protocol = "MARS", from = member }, function(n, m, is_block)
  if is_block and not p.faults then
    sim.expect(m.type == "MARS_LEAVE" or not in_block[n], "no block overlaps an earlier one")
    in_block[n] = m.type == "MARS_JOIN"
  end
end)
