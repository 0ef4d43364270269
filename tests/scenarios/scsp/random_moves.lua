-- RFC 2443 §5.3 to §5.5: clients move to and fro, softly and hard, while they join and leave.
-- After each step every server lists just what the clients want, and none loses its own server.
local sim = require "atmcast"
local group = require "_group"

local p = sim.params { graph = sim.sweep { "mesh", "chain" }, round = sim.sweep { 1, 2, 3 } }
local SERVED = "224.9.9.9"
local net = group.deploy("mcs", 3, 1, { sync_graph = p.graph, groups = { SERVED } })
local ranges = { { 1, 1 }, { 2, 2 }, { 1, 3 }, { 3, 6 }, { 5, 5 } }
local joined, serves = { {}, {}, {} }, true

local function toggle(i, r)
  local min, max = table.unpack(ranges[r])
  local host, block = net.hosts[i], max > min and { through = "224.1.1." .. max } or nil
  joined[i][r] = not joined[i][r]
  host[joined[i][r] and "join" or "leave"](host, "224.1.1." .. min, block)
end

local function wanted(n)
  local names = {}
  for i, host in ipairs(net.hosts) do
    local wants = false
    for r, range in ipairs(ranges) do
      wants = wants or joined[i][r] and range[1] <= n and n <= range[2]
    end
    names[#names + 1] = wants and host.name or nil
  end
  return table.concat(names, " ")
end

local function move()
  local from = math.random(3)
  local mars = net.marses[from]
  mars:redirect { to = net.marses[(from + math.random(2) - 1) % 3 + 1], hard = math.random(2) == 1 }
  sim.run_for(0.5)
  mars:redirect { to = mars }
end

math.randomseed(p.round)
for step = 1, 60 do
  move()
  for _ = 1, 2 do
    toggle(math.random(3), math.random(#ranges))
  end
  if math.random(4) == 1 then
    serves = not serves
    net.mcses[1][serves and "serve" or "unserve"](net.mcses[1], SERVED)
  end
  sim.run_for(10 + 10 + 1) -- RFC 2022 §5.4.1: to register, and to join again
  for n = 1, 6 do
    group.expect_listed(net.marses, wanted(n), "step " .. step .. ", group " .. n, "224.1.1." .. n)
  end
  for _, mars in ipairs(net.marses) do
    sim.expect_equal(#mars:map(SERVED).servers, serves and 1 or 0, "step " .. step)
  end
end
for _, client in ipairs { net.mcses[1], table.unpack(net.clients) } do
  sim.expect_equal(client:count "control_vc_lost", 0)
  sim.expect(client:count "soft_redirect" > 0 and client:count "hard_redirect" > 0)
end
sim.expect_converged()
