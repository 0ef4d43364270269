-- MIS draft §4.2.1 and §6: only allowed senders are answered, and hidden addresses are not given.
local sim = require "atmcast"
local group = "224.1.1.1"
local p = sim.params { rule = sim.sweep { "none", "senders", "hidden", "shortcuts" } }

-- 10.0.0.1 to 10.0.0.3 are one LIS, and 10.0.0.4 and 10.0.0.5 another.
local switch, h = sim.switch "s", {}
for i = 1, 5 do
  h[i] = sim.host("h" .. i, switch)
end
local rules = {
  none = {},
  senders = { senders = { "10.0.0.4/30" } },
  hidden = { hidden = h[3], trusted = h[4] },
  shortcuts = { shortcuts = false },
}
local options = { mis = rules[p.rule], earth_client = { mask_length = 30 } }
sim.deploy("earth", { hosts = h, options = options })
h[3]:join(group)
h[5]:join(group)
sim.run_for(2)
h[1]:send(group, { bytes = 100, interval = 1 })
h[4]:send(group, { bytes = 100, interval = 1 })
sim.run_for(1.5)

local heard, paths = {}, {}
for _, pair in ipairs { { 1, 3 }, { 1, 5 }, { 4, 3 }, { 4, 5 } } do
  local sender, receiver = h[pair[1]], h[pair[2]]
  heard[#heard + 1] = receiver:received(group, sender) > 0
  paths[#paths + 1] = #sim.messages { "PATH", to = receiver, fields = { sender = sender.ip } } > 0
end
local expected = {
  none = { true, true, true, true },
  senders = { false, false, true, true },
  hidden = { false, true, true, true },
  shortcuts = { true, false, false, true },
}
sim.expect_equal(heard, expected[p.rule])
sim.expect_equal(paths, expected[p.rule])
if p.rule == "senders" then
  sim.expect_sequence { { "EARTH_NAK", to = h[1], fields = { denied = true } } }
  sim.expect_sequence { { "PATH_ERR", to = h[1], fields = { code = 2 } } }
end
