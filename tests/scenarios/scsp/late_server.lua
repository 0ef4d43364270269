-- RFC 2334 §2.2: a late server aligns 10,000 entries over many messages, though some are lost.
local sim = require "atmcast"
local group = require "_group"

local p = sim.params { late_id = sim.sweep({ 1, 3 }, "which makes it slave or master") }
local HOSTS, GROUPS = 4, 2499

local switch = sim.switch "s"
local first = group.add_server(2, switch)
for i = 1, HOSTS do
  local host = sim.host("h" .. i, switch)
  host:add("mars_client", { mars = first })
  for j = 1, GROUPS do
    host:join(("224.%d.%d.%d"):format(i, j // 256, j % 256))
  end
end
sim.run_for(5)
sim.expect_equal(first:sync().published, 10000, "a registration and its joins for each host")

sim.forget_messages()
local late = group.add_server(p.late_id, switch, { scsp_peers = first })
for _, message in ipairs { "SCSP_CA", "SCSP_CSUS", "SCSP_CSU_REQUEST" } do
  sim.fault.drop { message = message, nth = 7 }
end
sim.run_for(0.1)
sim.node("h1"):leave "224.1.0.1" -- after its summary has gone
sim.run_for(4 * group.RETRANSMIT)

sim.expect_equal(late:sync().neighbours[1].alignment, "aligned")
sim.expect_equal(late:sync().entries, 10000 + 2, "with the two heartbeats")
sim.expect_equal(group.listed(late, "224.1.0.1"), "")
for i = 1, HOSTS do
  for j = 2, GROUPS, 227 do
    sim.expect_equal(group.listed(late, ("224.%d.%d.%d"):format(i, j // 256, j % 256)), "h" .. i)
  end
end

-- 32 octets come before a CA's summaries, which have 20 each: 457 of them fit into 9180.
local full = {}
for _, m in ipairs(sim.messages { "SCSP_CA", from = first }) do
  sim.expect(#m.octets <= 8 + 9180, "it fits the MTU")
  full[#full + 1] = #m.octets == 8 + 32 + 457 * 20 and not m.lost and m.octets or nil
end
sim.expect_between(#full, 10001 // 457, 10001 // 457 + 1)
sim.expect(#sim.messages { "SCSP_CSUS", from = late } >= 10001 / 457, "it solicits in parts too")
