-- Which HELLO timers balance an MCS's failover against false elections (RFC 2149 §5).
--
-- Three MCSs run for hours while their links lose cells, and every election in that time is a
-- false one. They have the repair `reconcile`, without which the first would leave two of them
-- active for good. Then the loss ends and the active MCS hangs, which gives the failover time.
local sim = require "atmcast"

local p = sim.params {
  hello_interval = sim.sweep({ 0.25, 0.5, 1, 2 }, "seconds between HELLOs"),
  dead_factor = sim.sweep({ 2, 3, 4, 5, 6 }, "missed HELLOs after which an MCS is taken for dead"),
  loss = sim.param(0.05, "share of cells that each MCS's link loses"),
  burst = sim.param(1, "mean cells lost in a row; 1 makes losses independent"),
  hours = sim.param(4, "time under loss"),
}
assert(p.hours > 0, "hours must be above 0")
local group = "224.1.1.1"

local switch = sim.switch "s"
local sender, receiver = sim.host("sender", switch), sim.host("receiver", switch)
local servers = sim.deploy("mcs", {
  hosts = { sender, receiver },
  groups = { group },
  mcs = 3,
  repairs = true,
  options = {
    mcs = { hello_interval = p.hello_interval, dead_factor = p.dead_factor, majority = true },
  },
}).mcs
receiver:join(group)
sim.run_for(10)

local function total(note)
  local sum = 0
  for _, server in ipairs(servers) do
    sum = sum + server:agent("mcs"):count(note)
  end
  return sum
end

local elections, alarms = total "elected", total "hello_missed"
for _, server in ipairs(servers) do
  sim.fault.loss(server.link,
    { rate = p.loss, burst = p.burst > 1 and p.burst or nil, duration = p.hours * 3600 })
end
sim.run_for(p.hours * 3600)
sim.record("false_alarms_an_hour", (total "hello_missed" - alarms) / p.hours)
sim.record("false_elections_an_hour", (total "elected" - elections) / p.hours)

sim.run_for "5min" -- for the mcslist and the MARS to agree again
sender:send(group, { bytes = 64, interval = "50ms" })
sim.run_for(15 + sim.random("timing"):uniform(0, p.hello_interval))
for _, server in ipairs(servers) do
  if server:agent("mcs"):status().role == "active" then
    sim.fault.hang(server)
  end
end
sim.run_for(3 * p.hello_interval * p.dead_factor + 5)

for _, plot in ipairs {
  { name = "false-elections", y = "false_elections_an_hour",
    title = "False elections under cell loss", y_label = "Elections an hour" },
  { name = "false-alarms", y = "false_alarms_an_hour", log_y = true,
    title = "Standbys that take a live MCS for dead", y_label = "False alarms an hour" },
  { name = "failover", y = "failover_s", title = "Failover after the active MCS hangs" },
} do
  plot.x, plot.by, plot.x_label = "dead_factor", "hello_interval", "Dead factor"
  sim.plot(plot)
end
