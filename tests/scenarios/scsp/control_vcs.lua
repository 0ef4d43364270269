-- RFC 2443 §5.2 to §5.5: each server tells its own control VCs, under its own sequence numbers.
local sim = require "atmcast"
local group = require "_group"

local switch, marses, hosts, mcses = sim.switch "s", {}, {}, {}
for id = 1, 3 do
  marses[id] = group.add_server(id, switch, { scsp_peers = marses, first_sequence = 1000 * id })
  hosts[id] = sim.host("h" .. id, switch)
  hosts[id]:add("mars_client", { mars = marses[id] })
  mcses[id] = sim.host("m" .. id, switch):add("mcs", { mars = marses[id] })
end
sim.run_for(1)

-- After the action, each of `receivers` has had one such message, with the next of its numbers.
local function expect_news(action, message, receivers, step)
  local since = sim.now()
  action()
  sim.run_for(0.5)
  for id, receiver in ipairs(receivers) do
    local news = sim.messages { message, from = marses[id], to = receiver, since = since }
    sim.expect_equal({ #news, news[1].fields.msn }, { 1, 1000 * id + step }, message)
  end
end

expect_news(function() hosts[1]:join(group.address) end, "MARS_JOIN", hosts, 1)
hosts[3]:send(group.address, { bytes = 100, interval = 1 })
expect_news(function() hosts[2]:join(group.address) end, "MARS_JOIN", hosts, 2)
expect_news(function() hosts[2]:leave(group.address) end, "MARS_LEAVE", hosts, 3)
expect_news(function() mcses[2]:serve(group.address) end, "MARS_MIGRATE", hosts, 4)
sim.expect_count({ "MARS_MSERV", from = marses[3], fields = { source = mcses[2].address } }, 1)
sim.expect_equal(hosts[3].agents[1]:status().leaves[group.address], { mcses[2].address })

-- Only the server of the group's MCS passes a join on, and no ClusterControlVC hears it.
hosts[3]:join(group.address)
sim.run_for(0.5)
local sjoins = sim.messages "MARS_SJOIN"
sim.expect_equal({ #sjoins, sjoins[1].to, sjoins[1].fields.msn }, { 1, mcses[2].host, 2002 })
sim.expect_equal(group.heard(hosts[1], 3), 3)

expect_news(function() mcses[2]:unserve(group.address) end, "MARS_LEAVE", hosts, 5)
sim.run_for(2)
sim.expect_equal(group.heard(hosts[1], 3), 3, "the group is a mesh again")
for _, host in ipairs(hosts) do
  sim.expect_equal(host.agents[1]:count "sequence_jump", 0)
end
