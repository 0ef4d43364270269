-- UNI 3.1 §5.5.4.5, §5.6.3: whenever the two ends act, the VC ends up with the right leaves, and no
-- timer has to clear up after them. Each link has room for one VC, so a label that leaks shows.
local sim = require "atmcast"
local calls = require "_calls"

local s = sim.topology.line { n = 3, link = { delay = "5ms" }, switch = { max_vcs = 1 } }
local root = calls.endpoint("root", s[1])
local b, c = calls.endpoint("b", s[3]), calls.endpoint("c", s[3])

-- A message takes about 14 ms from end to end, and a new party 40 ms.
local function race(first, second, leaves_left)
  for lag = 0, 0.06, 0.002 do
    local vc = calls.tree(root, first == "add" and { b } or { b, c })
    local steps = {
      add = function() vc:add(c.address) end,
      drop_b = function() vc:drop(b.address) end,
      drop_c = function() vc:drop(c.address) end,
      b_leaves = function() calls.incoming(b):release() end,
      c_leaves = function() calls.incoming(c):release() end,
      release = function() vc:release() end,
    }
    sim.expect_equal(vc.state, "up")
    steps[first]()
    sim.after(lag, steps[second])
    sim.run_for(1)
    local up, story = sim.vcs()[1], ("%s, and %s %g s later"):format(first, second, lag)
    sim.expect_equal(up and up.leaves or {}, leaves_left, story)
    vc:release()
    sim.run_for(1)
    sim.forget_messages()
    sim.run_for("5min")
    sim.expect_count({ protocol = "Q.2931" }, 0, story)
  end
end

race("drop_b", "b_leaves", { c.host })
race("b_leaves", "drop_b", { c.host })
race("drop_b", "c_leaves", {})
race("c_leaves", "drop_b", {})
race("b_leaves", "release", {})
race("release", "b_leaves", {})
race("add", "drop_c", { b.host })
race("add", "drop_b", { c.host })
race("add", "release", {})
