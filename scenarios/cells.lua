-- The benchmark's workload: 16 senders whose frames interleave in every queue of a tree.
--
-- A 4-ary tree of 21 switches has 64 members, and every fourth sends Poisson frames of 32 cells to
-- all the others over a VC mesh. bench/peers/ has the same workload for ns-2 and ns-3.
local sim = require "atmcast"

local p = sim.params {
  duration = sim.param("1s", "how long the senders keep it up"),
  frames_per_s = sim.param(400, "from each sender; links are full at 689"),
  discard = sim.param("tail", "what a full queue does: tail, ppd or epd"),
  reserved = sim.param(0, "senders whose VCs are VBR; if any, EARTH sets up the mesh"),
}
local group = "224.1.1.1"
local bytes, cells_per_frame, links = 1500, 32, 84

local switches = sim.topology.tree {
  fanout = 4,
  depth = 3,
  switch = { latency = 0, queue = 8192, discard = p.discard },
  link = { rate = "149.76Mbps", delay = "50us" },
}
local hosts, senders = {}, {}
for i = 1, 64 do
  hosts[i] = sim.host("h" .. i, switches[6 + (i - 1) // 4], { rate = "149.76Mbps", delay = "50us" })
  if i % 4 == 1 then
    senders[#senders + 1] = hosts[i]
  end
end
local arch = p.reserved > 0 and "earth" or "mesh"
local servers = sim.deploy(arch, { hosts = hosts, groups = { group }, spread = "3s" })

-- One packet opens each sender's VC, and one sender at a time spares the switches' processors.
sim.run_for("5s")
for _, host in ipairs(hosts) do
  host:join(group)
end
for _, sender in ipairs(senders) do
  sim.run_for("2s")
  sender:send(group, { bytes = bytes })
end

local contract = { service = "vbr", pcr = 100000, scr = 15000, mbs = 200 * cells_per_frame }
for i = 1, p.reserved do
  for _, host in ipairs(hosts) do
    if host ~= senders[i] then
      servers.mis[1]:agent("mis"):set_qos {
        group = group, sender = senders[i], receiver = host, level = 1, traffic = contract,
      }
    end
  end
  sim.run_for("4s")
end
sim.run_for("2s")

sim.reset_metrics()
sim.expect_equal(sim.metric("data_leaves"), #senders * (#hosts - 1), "the mesh is whole")
sim.expect_equal(sim.metric("reserved_bps") > 0, p.reserved > 0, "bandwidth is reserved")
local flows = {}
for i, sender in ipairs(senders) do
  flows[i] =
    sender:send(group, { bytes = bytes, interval = 1 / p.frames_per_s, arrivals = "poisson" })
end
sim.run_for(p.duration)
for _, flow in ipairs(flows) do
  flow:stop()
end
sim.run_for("1s")

if sim.metric("cells_lost") == 0 then
  local sent = sim.metric("sent")
  sim.expect_equal(sim.metric("delivered"), sent * (#hosts - 1), "each frame reaches all others")
  sim.expect(sim.metric("cell_hops") >= sent * cells_per_frame * links, "over every link")
end
