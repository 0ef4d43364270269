-- RFC 2149 §5.5.2: a standby that drops off is tried three times, a dead interval apart.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local p = sim.params { refusals = sim.sweep { 2, 3 } }
local switch = sim.switch "s"
local mars = sim.host("mars", switch):add "mars_server"
local host, standby = sim.host("active", switch), peer.new("standby", switch)
local active = host:add("mcs", { mars = mars, groups = cluster.group,
  mcslist = { host, standby.agent } })
sim.run_for(2)

sim.fault.reject { from = host, to = standby.host, cause = 41, count = p.refusals }
standby.calls[1]:release()
for _, wait in ipairs { 0, 3, 3 } do
  sim.expect_near(cluster.time_to_note(active, "standby_readded", 10), wait, 0.03)
end
sim.run_for(60)
sim.expect_equal({ active:count "standby_readded", active:count "standby_dead", #standby.calls },
  p.refusals == 2 and { 3, 0, 2 } or { 3, 1, 1 })
