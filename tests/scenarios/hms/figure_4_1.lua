-- §4.1, Fig. 4-1: a parent gathers its descendants' registrations, and passes them up as one.
local sim = require "atmcast"
local army = require "_army"

local switch = sim.switch("s")
local function server(name, options)
  return sim.host(name, switch):add("hms_server", options)
end
local top = server("top", { level = 3 })
local middle = server("middle", { level = 2, parent = top, gather_time = 1 })
sim.run_until(2)
local first = server("first", { parent = middle, groups = "224.1.1.1" })
sim.run_for(0.3)
local second = server("second", { parent = middle, groups = { "224.1.1.2", "ff05::2" } })
sim.run_for(2)

army.expect_transcript(2, {
  "SERVER-REGISTER first>middle",
  "SERVER-REGISTER-RESP middle>first",
  "SERVER-REGISTER second>middle",
  "SERVER-REGISTER-RESP middle>second",
  "SERVER-REGISTER middle>top",
  "SERVER-REGISTER-RESP top>middle",
})
sim.expect_count({
  "SERVER-REGISTER",
  from = middle,
  fields = {
    servers = { { unit = 1, address = first.address }, { unit = 2, address = second.address } },
    groups = {
      { group = "224.1.1.1", scope = { highest = 1, extent = 1 } },
      { group = "224.1.1.2", scope = { highest = 1, extent = 2 } },
      { group = "ff05::2" },
    },
  },
}, 1)
sim.expect_equal(#top:status().servers, 4, "the top knows every server")
local tree = sim.vcs { role = "control", kind = "p2mp", root = middle }
sim.expect_equal(#tree[1].leaves, 2, "both are on the multipoint control path")
