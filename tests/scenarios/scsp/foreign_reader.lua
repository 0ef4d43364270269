-- RFC 2443 §5.2 to §5.5: clients move between our servers, which also hang and restart, while they
-- join and leave. A server that takes each record at its word lists just what the clients want.
local sim = require "atmcast"
local group = require "_group"
local plain = require "_plain"

local p = sim.params {
  event = sim.sweep { "soft", "hard", "hang", "restart", "loss" },
  round = sim.sweep { 1, 2 },
}
local switch, marses, clients, joined = sim.switch "s", {}, {}, { {}, {} }
for id = 1, 3 do
  marses[id] = group.add_server(id, switch, { scsp_peers = { table.unpack(marses) } })
end
sim.run_for(1)
local other = plain.new(switch, marses[3])
for i = 1, 2 do
  clients[i] = sim.host("h" .. i, switch):add("mars_client", { mars = { marses[1], marses[2] } })
end
local ranges = { { 1, 1 }, { 2, 2 }, { 1, 3 }, { 3, 6 }, { 2, 7 } }

local function toggle(i, r)
  local min, max = table.unpack(ranges[r])
  local host, block = clients[i].host, max > min and { through = "224.1.1." .. max } or nil
  joined[i][r] = not joined[i][r]
  host[joined[i][r] and "join" or "leave"](host, "224.1.1." .. min, block)
end

local function wants(i, n)
  for r, range in ipairs(ranges) do
    if joined[i][r] and range[1] <= n and n <= range[2] then return true end
  end
  return false
end

local function disturb(mars, successor)
  if p.event == "hang" then
    sim.fault.hang(mars.host, { duration = 200 })
  elseif p.event == "restart" then
    sim.fault.crash(mars.host, { duration = 40 })
  elseif p.event == "loss" then
    sim.fault.drop { message = "SCSP_CSU_REQUEST", from = mars, duration = 5 }
  else
    mars:redirect { to = successor, hard = p.event == "hard" }
    sim.run_for(0.5)
    mars:redirect { to = mars }
  end
end

math.randomseed(p.round)
for step = 1, 25 do
  local from = clients[1]:status().mars == marses[1].address and 1 or 2
  disturb(marses[from], marses[3 - from])
  for _ = 1, 4 do
    toggle(math.random(2), math.random(#ranges))
    sim.run_for(0.1)
  end
  sim.run_for(400)
  for i, client in ipairs(clients) do
    for n = 1, 7 do
      local what = ("step %d, h%d, group %d"):format(step, i, n)
      sim.expect_equal(other:lists(client, n), wants(i, n), what)
      sim.expect_equal(other:newcomer_lists(client, n), wants(i, n), what .. ", for a newcomer")
    end
  end
end
