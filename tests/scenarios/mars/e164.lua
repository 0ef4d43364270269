-- RFC 2022 §5.1.1: NSAPs, E.164 numbers and numbers with subaddresses go in parts of their own.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local switch = sim.switch "s"
local mars = sim.host("mars", switch):add "mars_server"
local hosts, clients = {}, {}
for i, options in ipairs {
  { e164 = "12015550100" },
  {},
  { e164 = "12015550199", subaddress = false },
  { e164 = "12015550100" },
  {},
} do
  options.mars = mars
  hosts[i] = sim.host("h" .. i, switch)
  clients[i] = hosts[i]:add("mars_client", options)
  hosts[i]:join(cluster.group)
  sim.run_for(0.5)
end

local asker, parts = peer.member("peer", switch, mars), {}
for i, part in ipairs(asker:resolve(1)) do
  parts[i] = { part.seqxy, part.thtl, part.tstl, part.list }
end
sim.expect_equal(parts, {
  { 1, 20, 0, { clients[2].address, clients[5].address } },
  { 2, 0x40 | 11, 0, { "12015550199" } },
  { 0x8003, 0x40 | 11, 20,
    { "12015550100" .. clients[1].address, "12015550100" .. clients[4].address } },
})

asker.vc:release()
for _, host in ipairs(hosts) do
  host:send(cluster.group, { bytes = 100 })
end
sim.run_for(1)
sim.expect_equal({ sim.metric "delivered", sim.metric "data_leaves" }, { 20, 20 })
