-- EARTH servers share their members over SCSP, and a reservation crosses from one to another.
local sim = require "atmcast"

local p = sim.params {
  graph = sim.sweep { "ring", "chain" },
  fault = sim.sweep { "crash", "hang" },
}
local address = "224.1.1.1"

local switches, hosts = sim.topology.line { n = 3 }, {}
for i, switch in ipairs(switches) do
  hosts[i] = sim.host("h" .. i, switch)
end
local sender, near, far = table.unpack(hosts)
local servers = sim.deploy("earth", { hosts = hosts, mis = 3, sync = "scsp", sync_graph = p.graph })
local function mis(i) return servers.mis[i]:agent "mis" end

local function expect_members(last, members)
  for i = 1, last do
    sim.expect_equal(mis(i):table(address).members, members, mis(i).name .. " has the members")
  end
end

local function expect_far_reserved()
  local vcs = sender:agent("earth_client"):status().vcs
  sim.expect_equal({ vcs[1].leaves, vcs[2].leaves }, { { near.ip }, { far.ip } })
  sim.expect(vcs[1].level == 0 and vcs[2].level > 0, "the second VC has a QoS level")
end

sim.run_for(2)
near:join(address)
far:join(address)
sim.run_for(1)
for i, host in ipairs(hosts) do
  sim.expect_equal(host:agent("earth_client"):status().mis, mis(i).address, "each has its own MIS")
end
expect_members(3, { near.ip, far.ip })
sim.expect_equal(sim.messages("SCSP_HELLO")[1].fields.protocol_id, 0x45)

local flow = sender:send(address, { bytes = 750, interval = 1 })
sim.run_for(3)
local reservation = far:reserve(address, { sender = sender })
sim.run_for(5.5)
sim.expect_equal(reservation.state, "reserved")
sim.expect(mis(1):count "relayed" > 0 and mis(3):count "relayed" > 0, "PATH and RESV are relayed")
expect_far_reserved()

-- The receiver moves on, and is still a member when its old server is flushed.
sim.fault[p.fault](servers.mis[3])
sim.run_for(200)
sim.expect_equal(mis(1):sync().servers, { 1, 2 })
expect_members(2, { near.ip, far.ip })
expect_far_reserved()
sim.expect_equal(far:received(address), flow.sent, "it loses no packet")

near:leave(address)
sim.run_for(1)
expect_members(2, { far.ip })
sim.expect_converged()
