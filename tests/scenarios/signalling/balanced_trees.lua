-- With `balance`, a multipoint VC counts as one call on a link, in its direction, while it lasts.
local sim = require "atmcast"
local calls = require "_calls"

local s = { sim.switch("s1", { balance = true }), sim.switch("s2", { balance = true }) }
sim.link(s[1], s[2], { rate = "1Mbps" })
sim.link(s[1], s[2], { rate = "1Mbps" })
local root = calls.endpoint("root", s[1])
local b, c = calls.endpoint("b", s[2]), calls.endpoint("c", s[2])

-- A frame of 100 cells takes 42.4 ms on such a link, and twice that beside another.
local function expect_apart(first, second)
  local frame = ("x"):rep(100 * 48 - 8)
  calls.forget()
  first:send(frame)
  second:send(frame)
  sim.run_for "50ms"
  calls.expect_told(b, { "frame " .. frame, "frame " .. frame })
end

local first, second = calls.tree(root, { b, c }), calls.tree(root, { b })
expect_apart(first, second)
second:release()
calls.tree(b, { root })
expect_apart(first, calls.tree(root, { b }))
