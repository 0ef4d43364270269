-- §4.3, Fig. 4-3: MC-JOIN goes up and down to the group server, which calls the source and then
-- builds the tree. MC-SER-JOIN uses the multipoint control path, and its answers the others.
local sim = require "atmcast"
local army = require "_army"

local switch, group = sim.switch("s"), "224.1.1.1"
local function add(name, model, options)
  return sim.host(name, switch):add(model, options)
end
local a41 = add("A41", "hms_server", { level = 4 })
local a31 = add("A31", "hms_server", { level = 3, parent = a41 })
local a32 = add("A32", "hms_server", { level = 3, parent = a41, groups = group })
local a21 = add("A21", "hms_server", { level = 2, parent = a32 })
add("A22", "hms_server", { level = 2, parent = a32 })
local a11 = add("A11", "hms_server", { level = 1, parent = a21 })
local source = add("source", "hms_user", { server = a31, scope = { highest = 3, extent = 2 } })
local receiver = add("receiver", "hms_user", { server = a11 })
sim.run_until(2)

receiver.host:join(group)
source.host:send(group, { bytes = 100 })
sim.run_for(1)
army.expect_transcript(2, {
  "MC-QUERY source>A31",
  "MC-QUERY A31>A41",
  "MC-QUERY-RESP A41>A31",
  "MC-QUERY-RESP A31>source",
  "MC-JOIN source>A31",
  "MC-JOIN A31>A41",
  "MC-JOIN A41>A32",
  "MC-JOIN-RESP A32>A41",
  "MC-SER-JOIN A32>A21",
  "MC-SER-JOIN A32>A22",
  "MC-JOIN-RESP A41>A31",
  "MC-SER-JOIN-RESP A21>A32",
  "MC-SER-JOIN-RESP A22>A32",
  "MC-JOIN-RESP A31>source",
  "MC-SER-JOIN A21>A11",
  "MC-SER-JOIN-RESP A11>A21",
  "MC-SER-JOIN A11>receiver",
  "MC-SER-JOIN-RESP receiver>A11",
})
local tree = sim.vcs({ role = "control", kind = "p2mp", root = a32 })[1]
sim.expect_count({ "MC-SER-JOIN", vc = tree.number }, 2)
sim.expect_equal(#sim.vcs { role = "data", kind = "p2p", root = a32, leaf = source }, 1)
sim.expect_equal(receiver.host:received(group), 1, "the first packet has waited for the tree")
