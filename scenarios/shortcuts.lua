-- EARTH's shortcuts against MARS clusters joined by routers, for Q levels of QoS and N receivers.
--
-- The MIS draft (§5) expects shortcuts to save O(Q·N) VCs over a MARS that knew of QoS. Here such a
-- MARS has a group for each level. Each LIS is a cluster, whose router is also in a backbone cluster.
-- The sender has a LIS to itself, and the receivers share the levels evenly. As N grows, there are
-- either more LISs of four receivers, or four larger ones.
local sim = require "atmcast"

local p = sim.params {
  arch = sim.sweep({ "earth", "mars" }, "one MLIS, or clusters and routers"),
  growth = sim.sweep({ "more", "larger" }, "what becomes of the LISs as receivers are added"),
  levels = sim.sweep({ 1, 2, 4 }, "Q, from 1 to 4"),
  receivers = sim.sweep({ 16, 32, 64, 128 }, "N, a multiple of 4 from 16 on"),
  early_data = sim.param(true, "whether an EARTH sender uses a VC before its last leaf is added"),
}
assert(p.arch == "earth" or p.arch == "mars", "arch must be 'earth' or 'mars'")
assert(p.growth == "more" or p.growth == "larger", "growth must be 'more' or 'larger'")
assert(p.levels % 1 == 0 and p.levels >= 1 and p.levels <= 4, "levels must be from 1 to 4")
assert(p.receivers % 4 == 0 and p.receivers >= 16, "receivers must be a multiple of 4 from 16 on")

local BYTES, INTERVAL = 750, 0.02
local RATE = 8 * BYTES / INTERVAL

local switches = sim.topology.tree { fanout = 4, depth = 3 }
local sender = sim.host("sender", switches[1])
local lis_size = p.growth == "more" and 4 or p.receivers // 4
local receivers, subnets = {}, { { sender } }
for i = 1, p.receivers do
  receivers[i] = sim.host("r" .. i, switches[6 + (i - 1) * 16 // p.receivers])
  local number = 2 + (i - 1) // lis_size
  subnets[number] = subnets[number] or {}
  table.insert(subnets[number], receivers[i])
end

local function level_of(i)
  return (i - 1) % p.levels + 1
end

local function group_of(level)
  return "224.1.1." .. (p.arch == "mars" and level or 1)
end

local function deploy_earth()
  sim.deploy("earth", {
    hosts = { sender, table.unpack(receivers) },
    options = { mis = { levels = p.levels }, earth_client = { early_data = p.early_data } },
  })
end

local function deploy_mars()
  local routers = {}
  for i, hosts in ipairs(subnets) do
    routers[i] = sim.host("router" .. i, hosts[1].switch)
  end
  sim.deploy("mesh", { hosts = routers })
  for i, hosts in ipairs(subnets) do
    sim.deploy("mrouter", { hosts = routers[i], clusters = sim.deploy("mesh", { hosts = hosts }) })
  end
end

-- The data VCs that are open now, their leaves, and the links that they occupy.
local function census()
  sim.reset_metrics()
  sim.run_for(1)
  return {
    vcs = sim.metric "data_vcs",
    leaves = sim.metric "data_leaves",
    links = sim.metric "vc_links",
  }
end

-- The mean time until a receiver has its first packet, to the millisecond.
local function await_first_packets()
  local started, total, waiting = sim.now(), 0, p.receivers
  while waiting > 0 and sim.now() < started + 30 do
    sim.run_for("1ms")
    total, waiting = total + waiting / 1000, 0
    for i, receiver in ipairs(receivers) do
      if receiver:received(group_of(level_of(i))) == 0 then waiting = waiting + 1 end
    end
  end
  sim.expect_equal(waiting, 0, "receivers that hear nothing")
  return total / p.receivers
end

local deploy = p.arch == "earth" and deploy_earth or deploy_mars
deploy()
for i, receiver in ipairs(receivers) do
  receiver:join(group_of(level_of(i)))
end
sim.run_until(60)
local idle = census() -- the routers' HELLOs have VCs of their own

for level = p.arch == "mars" and 1 or p.levels, p.levels do
  sender:send(group_of(level), { bytes = BYTES, interval = INTERVAL * p.levels / level })
end
local first_packet = await_first_packets()

local reservations = {}
for i, receiver in ipairs(p.arch == "earth" and receivers or {}) do
  reservations[i] =
    receiver:reserve(group_of(1), { sender = sender, rate = RATE * level_of(i) / p.levels })
end
sim.run_for(10)
for _, reservation in ipairs(reservations) do
  sim.expect_equal(reservation.state, "reserved")
end

local busy = census()
sim.record("session_vcs", busy.vcs - idle.vcs)
sim.record("session_leaves", busy.leaves - idle.leaves)
sim.record("session_links", busy.links - idle.links)
sim.record("first_packet_s", first_packet)

for _, case in ipairs { { "more", "more LISs of four" }, { "larger", "four larger LISs" } } do
  for _, plot in ipairs {
    { "vcs", "session_vcs", "VCs", "Data VCs of the session" },
    { "links", "session_links", "Occupied links", "Links, summed over its VCs" },
    { "first-packet", "first_packet_s", "Time to the first packet" },
  } do
    sim.plot {
      name = plot[1] .. "-" .. case[1],
      title = plot[3] .. ", with " .. case[2],
      x = "receivers",
      y = plot[2],
      y_label = plot[4],
      by = "arch",
      panels = "levels",
      where = { growth = case[1] },
    }
  end
end
