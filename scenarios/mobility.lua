-- What a move costs in a brigade's network, under a VC mesh, an MCS and a hierarchy of servers.
--
-- A brigade has three battalions of three companies, each unit with its own switch. All the
-- companies' hosts hear one group, to which each company's first host sends. Then a receiver, a
-- source, a company or a battalion moves to another unit, several times. The figures are means for
-- one move; an interruption is the longest silence between any sender and receiver.
local sim = require "atmcast"

local p = sim.params {
  arch = sim.sweep({ "mesh", "mcs", "hms" }, "the architecture"),
  mover = sim.sweep({ "receiver", "source", "company", "battalion" }, "what moves"),
  moves = sim.param(3, "moves in each run"),
  hosts = sim.param(3, "hosts in each company"),
  gap = sim.param("100ms", "time for which the mover is attached nowhere"),
  handover = sim.param("rejoin", "what HMS users do in a new domain: rejoin, extend or race"),
  window = sim.param(20, "seconds between moves, in which each is measured"),
}
assert(p.hosts >= 2 and p.hosts % 1 == 0, "hosts must be a whole number, at least 2")
assert(p.moves >= 1 and p.moves % 1 == 0, "moves must be a whole number, at least 1")
assert(p.window >= 2, "window must be at least 2")
local group, interval = "224.1.1.1", 0.1

local trunk = { rate = "45Mbps", delay = "1ms" }
local switches = sim.topology.tree { fanout = 3, depth = 3, link = trunk }
local battalions = { table.unpack(switches, 2, 4) }
local companies = { table.unpack(switches, 5, 13) }
local hosts, senders, receivers = {}, {}, {}
for number, company in ipairs(companies) do
  for i = 1, p.hosts do
    local host = sim.host(("c%d-%d"):format(number, i), company)
    table.insert(hosts, host)
    table.insert(i == 1 and senders or receivers, host)
  end
end

sim.deploy(p.arch, {
  hosts = hosts,
  groups = { group },
  levels = 3,
  fanout = 3,
  options = { hms_user = { handover = p.handover } },
})
sim.run_until(20)
for _, host in ipairs(hosts) do
  host:join(group)
end
local flows = {}
for i, sender in ipairs(senders) do
  sim.run_for(1 + interval / #senders)
  flows[i] = sender:send(group, { bytes = 200, interval = interval })
end
sim.run_for(5)

-- Each company's battalion.
local random, attached_to = sim.random("moves"), {}
for i, company in ipairs(companies) do
  attached_to[company.name] = battalions[(i + 2) // 3]
end

local function pick_other(list, taken)
  local choice = random:pick(list)
  return choice ~= taken and choice or pick_other(list, taken)
end

-- Each returns the node that moves, and where to.
local plans = {}
function plans.receiver()
  local host = random:pick(receivers)
  return host, pick_other(companies, host.switch)
end
function plans.source()
  local host = random:pick(senders)
  return host, pick_other(companies, host.switch)
end
function plans.company()
  local company = random:pick(companies)
  attached_to[company.name] = pick_other(battalions, attached_to[company.name])
  return company, attached_to[company.name]
end
function plans.battalion(move) -- behind a neighbour, and back to the brigade
  return battalions[1], move % 2 == 1 and battalions[random:integer(2, 3)] or switches[1]
end
assert(plans[p.mover], "mover must be receiver, source, company or battalion")

local function all_pairs()
  local list = {}
  for i, sender in ipairs(senders) do
    for _, host in ipairs(hosts) do
      if host ~= sender then
        local count = host:received(group, sender)
        table.insert(list, { host = host, sender = sender, flow = flows[i], count = count,
          heard = sim.now(), behind = flows[i].sent - count })
      end
    end
  end
  return list
end

-- The longest that any pair waits beyond the usual interval, until all have flowed for a second.
local function measure_interruption(watched, deadline)
  local longest, disturbed = 0, sim.now() + sim.seconds(p.gap)
  while sim.now() < math.min(disturbed + 1, deadline) do
    sim.run_for(interval / 5)
    local now = sim.now()
    for _, pair in ipairs(watched) do
      local count = pair.host:received(group, pair.sender)
      local overdue = now - pair.heard - interval
      if overdue > interval / 2 then
        longest, disturbed = math.max(longest, overdue), now
      end
      if count > pair.count then
        pair.count, pair.heard = count, now
      end
    end
  end
  return longest
end

-- The packets that the pairs have lost, and how many pairs get none in the last second.
local function measure_loss(watched, deadline)
  local lost, silent = 0, 0
  sim.run_until(math.max(deadline - 1, sim.now()))
  for _, pair in ipairs(watched) do
    pair.count = pair.host:received(group, pair.sender)
  end
  sim.run_for(1)
  for _, pair in ipairs(watched) do
    local count = pair.host:received(group, pair.sender)
    lost = lost + pair.flow.sent - count - pair.behind
    silent = silent + (count == pair.count and 1 or 0)
  end
  return lost, silent
end

local interruption, loss, never = 0, 0, 0
sim.reset_metrics()
for move = 1, p.moves do
  local mover, target = plans[p.mover](move)
  local watched, deadline = all_pairs(), sim.now() + p.window
  mover:move(target, { gap = p.gap })
  local longest = measure_interruption(watched, deadline - 1)
  local lost, silent = measure_loss(watched, deadline)
  interruption, loss, never = interruption + longest, loss + lost, never + silent
end
sim.record("interruption_s", interruption / p.moves)
sim.record("lost_per_move", loss / p.moves)
sim.record("signalling_per_move", sim.metric("signalling_messages") / p.moves)
sim.record("pairs_still_silent", never)

for _, plot in ipairs {
  { name = "interruption", y = "interruption_s", title = "Longest silence after a move",
    y_label = "Interruption" },
  { name = "loss", y = "lost_per_move", title = "Packets lost to a move, over all receivers",
    y_label = "Packets" },
  { name = "signalling", y = "signalling_per_move", title = "Signalling for a move",
    y_label = "Signalling messages" },
} do
  plot.kind, plot.x, plot.by, plot.x_label = "bars", "mover", "arch", "What moves"
  sim.plot(plot)
end
