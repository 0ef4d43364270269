-- Servers that all name each other, and themselves, end with one VC for each pair.
local sim = require "atmcast"
local group = require "_group"

local switch, addresses, marses = sim.switch "s", {}, {}
local probe = sim.host("probe", switch):add("lua").address
for id = 1, 3 do
  addresses[id] = probe:sub(1, 18) .. string.char(probe:byte(19) + id, 0)
end
for id = 1, 3 do
  marses[id] = group.add_server(id, switch, { scsp_peers = addresses })
  sim.expect_equal(marses[id].address, addresses[id])
end

sim.run_for(2 * group.HELLO)
sim.expect_equal(#sim.vcs(), 3)
sim.run_for(60)
sim.expect_count({ "SCSP_CA", since = 2 * group.HELLO }, 0, "they stay aligned")
for _, mars in ipairs(marses) do
  sim.expect_equal(mars:sync().servers, { 1, 2, 3 })
end
