-- The record has a message for each receiver, with its fate, and signalling on request.
local sim = require "atmcast"
local switch = sim.switch("s")
local h1, h2 = sim.host("h1", switch), sim.host("h2", switch)
local mars = sim.deploy("mesh", { hosts = { h1, h2 } }).mars[1]
sim.run_until(5)
sim.forget_messages()

sim.fault.drop { message = "MARS_JOIN", to = h2 }
sim.fault.duplicate { message = "MARS_JOIN", to = h1 }
h1:join("224.1.1.1")
sim.run_for(1)

local join = sim.messages { "MARS_JOIN", from = h1 }[1]
sim.expect_equal({ join.protocol, join.to, join.sent }, { "MARS", mars, 5 })
sim.expect_equal(join.fields.copy, false)
sim.expect_between(join.arrived - join.sent, "10us", "1ms")
sim.expect_equal(join.octets:sub(1, 8), "\xAA\xAA\x03\x00\x00\x5E\x00\x03", "RFC 2022 §4.2")
sim.expect_count({ from = mars, to = h1, fields = { copy = true } }, 2)
sim.expect_count({ to = h2, lost = true }, 1)
sim.expect_count({ to = h2, lost = false }, 0)
sim.expect_count({ vc = join.vc }, 1)
sim.expect_count({ before = 5 }, 0)
local function is_for_h2(message) return message.to == h2 end
sim.expect_count({ type = { "MARS_NAK", "MARS_JOIN" }, where = is_for_h2 }, 1)

sim.record_messages { signalling = true }
h2:send("224.1.1.1")
sim.run_for(1)
local found = sim.expect_sequence {
  { "MARS_REQUEST", from = h2 },
  { "MARS_MULTI", to = h2, within = "1ms" },
  { "SETUP", from = h2, to = switch },
  { "SETUP", to = h1, fields = { called = h1.agents[1].address } },
  { "CONNECT", to = h2, lost = false },
}
sim.expect_equal(found[5].vc, sim.vcs { role = "data" }[1].number)
