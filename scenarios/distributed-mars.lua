-- One MARS, cold backups and a group over SCSP: their load, and how they recover from faults.
--
-- Hosts on a grid of switches form a mesh. The first MARS crashes or hangs for good, or the grid is
-- cut in two for a time, and latecomers join just after that. The runs with a crash begin with a
-- minute of joins and leaves, which gives the load on each server and the cost of synchronisation.
-- Run this with --seeds 10 or more.
local sim = require "atmcast"

local p = sim.params {
  design = sim.sweep({ "one", "backups", "scsp-mesh", "scsp-ring", "scsp-chain" }, "the servers"),
  servers = sim.sweep({ 2, 4, 8, 16 }, "MARSs, in every design but 'one'"),
  fault = sim.sweep({ "crash", "hang", "partition" }, "what happens"),
  hosts = sim.param(32, "a quarter are latecomers, and the others members"),
  repairs = sim.param(true, "whether the flaws of the specifications are repaired"),
  partition = sim.param("5min", "how long the grid stays cut"),
  patience = sim.param("10min", "time from which a recovery counts as never"),
}
local group, churned = "224.1.1.1", "224.2.2.2"
local SENDERS, CHURN_S, STEP_S = 4, 60, 0.25

local designs = {
  ["one"] = { mars = 1 },
  ["backups"] = {},
  ["scsp-mesh"] = { sync = "scsp", sync_graph = "mesh" },
  ["scsp-ring"] = { sync = "scsp", sync_graph = "ring" },
  ["scsp-chain"] = { sync = "scsp", sync_graph = "chain" },
}
local design = assert(designs[p.design],
  "design must be one of: one, backups, scsp-mesh, scsp-ring, scsp-chain")
assert(p.fault == "crash" or p.fault == "hang" or p.fault == "partition",
  "fault must be one of: crash, hang, partition")
assert(p.hosts >= 8 and p.hosts % 1 == 0, "hosts must be a whole number, at least 8")

local switches = sim.topology.grid { rows = 4, columns = 4, link = { delay = "1ms" } }
local hosts, members, latecomers, senders = {}, {}, {}, {}
for i = 1, p.hosts do
  hosts[i] = sim.host("h" .. i, switches[(i - 1) * #switches // p.hosts + 1])
  table.insert(i % 4 == 0 and latecomers or members, hosts[i])
end
for i = 1, SENDERS do
  senders[i] = members[(i - 1) * #members // SENDERS + 1]
end
design.hosts, design.mars, design.repairs = hosts, design.mars or p.servers, p.repairs
design.spread = p.hosts / 10
local servers = sim.deploy("mesh", design).mars

sim.run_for(20 + design.spread)
for _, member in ipairs(members) do
  member:join(group)
end
sim.run_for(5)

-- Load: one join or leave a second.

-- What a server sends on a multipoint VC counts once for each leaf, as in the trace.
local function measure_load()
  local churn, handled, sync_messages, sync_octets = sim.random("churn"), {}, 0, 0
  for _ = 1, CHURN_S do
    local host = churn:pick(hosts)
    local change = host:has_joined(churned) and host.leave or host.join
    sim.forget_messages()
    change(host, churned)
    sim.run_for(1)
    for _, message in ipairs(sim.messages()) do
      handled[message.from] = (handled[message.from] or 0) + 1
      handled[message.to] = (handled[message.to] or 0) + 1
      if message.protocol == "SCSP" then
        sync_messages, sync_octets = sync_messages + 1, sync_octets + #message.octets
      end
    end
  end

  local busiest = 0
  for _, server in ipairs(servers) do
    busiest = math.max(busiest, handled[server] or 0)
  end
  for i = 1, p.servers == 4 and 4 or 0 do
    sim.record("mars" .. i, (servers[i] and handled[servers[i]] or 0) / CHURN_S)
  end
  sim.record("busiest_load", busiest / CHURN_S)
  sim.record("sync_messages", sync_messages / CHURN_S)
  sim.record("sync_bit_rate", 8 * sync_octets / CHURN_S)
end
if p.fault == "crash" then
  sim.record_messages()
  measure_load()
end

-- Recovery.

---Runs until each receiver has had a further packet from each sender.
---@return number? mean, number? longest of those times; nil if one never does
local function time_to_hear(receivers)
  local start, waiting, total = sim.now(), {}, 0
  for _, receiver in ipairs(receivers) do
    for _, sender in ipairs(senders) do
      local pair = { receiver, sender, receiver:received(group, sender) }
      waiting[#waiting + 1] = receiver ~= sender and pair or nil
    end
  end
  local count = #waiting
  while #waiting > 0 and sim.now() - start < sim.seconds(p.patience) do
    sim.run_for(STEP_S)
    for i = #waiting, 1, -1 do
      local receiver, sender, before = table.unpack(waiting[i])
      if receiver:received(group, sender) > before then
        total = total + sim.now() - start
        table.remove(waiting, i)
      end
    end
  end
  if #waiting == 0 then
    return total / count, sim.now() - start
  end
end

local function received_by(receivers)
  local total = 0
  for _, receiver in ipairs(receivers) do
    total = total + receiver:received(group)
  end
  return total
end

local flows = {}
for i, sender in ipairs(senders) do
  flows[i] = sender:send(group, { bytes = 64, interval = 1 })
  sim.run_for(p.hosts / 10)
end

-- The fault falls anywhere in the cycle of heartbeats and maps.
sim.run_for(sim.random("timing"):uniform(0, 60))
sim.expect(time_to_hear(members), "every member hears every sender before the fault")
if p.fault == "partition" then
  sim.fault.partition(table.move(switches, 1, #switches // 2, 1, {}), { duration = p.partition })
else
  sim.fault[p.fault](servers[1])
end
local sent_before = sim.metric "sent"
for _, latecomer in ipairs(latecomers) do
  latecomer:join(group)
end

if p.fault == "partition" then
  sim.run_for(p.partition)
  sim.record("heal_s", (select(2, time_to_hear(hosts))))
else
  local mean, longest = time_to_hear(latecomers)
  sim.record("mean_join_s", mean)
  sim.record("last_join_s", longest)
end

-- A minute outlasts RFC 2022's random waits to register, join and revalidate.
sim.run_for("1min")
for _, flow in ipairs(flows) do
  flow:stop()
end
sim.run_for(1)
local members_lost = sim.metric "sent" * (#members - 1) - received_by(members)
local latecomers_lost = (sim.metric "sent" - sent_before) * #latecomers - received_by(latecomers)
sim.record("members_lost", members_lost)
sim.record("packets_lost", members_lost + latecomers_lost)

-- Each run asks for the plots that it belongs in.
if p.fault == "partition" then
  sim.plot {
    name = "heal", title = "From the end of a partition until all hosts hear all senders",
    kind = "bars", x = "servers", y = "heal_s", by = "design", where = { fault = p.fault },
    x_label = "Servers", y_label = "Time to converge",
  }
else
  for metric, whose in pairs { mean_join_s = "mean", last_join_s = "last" } do
    sim.plot {
      name = ("%s-join-%s"):format(whose, p.fault),
      title = ("Until a latecomer hears a sender after a %s: the %s pair"):format(p.fault, whose),
      kind = "bars", x = "servers", y = metric, by = "design", where = { fault = p.fault },
      x_label = "Servers", y_label = "Time to join",
    }
  end
end
sim.plot {
  name = "lost-" .. p.fault, title = "Packets that members and latecomers lose to a " .. p.fault,
  kind = "bars", x = "servers", y = "packets_lost", by = "design", where = { fault = p.fault },
  x_label = "Servers", y_label = "Packets lost", log_y = p.fault == "crash",
}
if p.fault ~= "crash" then
  return
end
sim.plot {
  name = "busiest-server", title = "Load on the busiest server, at one join or leave a second",
  x = "servers", y = "busiest_load", by = "design", where = { fault = "crash" }, log_x = true,
  x_label = "Servers", y_label = "Messages a second",
}
if design.sync then
  sim.plot {
    name = "sync-cost", title = "Cost of synchronisation, at one join or leave a second",
    x = "servers", y = "sync_messages", by = "design", log_x = true, log_y = true,
    where = { fault = "crash", design = { "scsp-mesh", "scsp-ring", "scsp-chain" } },
    x_label = "Servers", y_label = "SCSP messages a second",
  }
end
if p.servers == 4 then
  sim.plot {
    name = "each-server", title = "Load on each of four servers", kind = "bars",
    x = "design", y = { "mars1", "mars2", "mars3", "mars4" },
    where = { fault = "crash", servers = 4 },
    x_label = "Design", y_label = "Messages a second",
  }
end
