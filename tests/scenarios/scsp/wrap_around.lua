-- RFC 2334 B.2.0.2: after 2^31-2 an entry is purged with 2^31-1, and starts again at -2^31+1.
local sim = require "atmcast"
local group = require "_group"

local net = group.deploy("mesh", 3, 1, { sync_graph = "chain" },
  { scsp_sequence_offset = 2 ^ 32 - 4, scsp_without_clock = true })
local host, since = net.hosts[1], sim.now()
for _, change in ipairs { host.join, host.leave, host.join } do
  change(host, group.address)
  sim.run_for(3 * group.RETRANSMIT)
  group.expect_listed(net.marses, change == host.join and "h1" or "", "follows the change")
end

local numbers = {}
for _, record in ipairs(group.records(net.marses[2], net.marses[3], since)) do
  if record.sequence ~= numbers[#numbers] then
    numbers[#numbers + 1] = record.sequence
  end
end
sim.expect_equal(numbers, { 2 ^ 31 - 3, 2 ^ 31 - 2, 2 ^ 31 - 1, -2 ^ 31 + 1 })
sim.expect_equal(net.marses[1]:count "scsp_wrapped", 1)
