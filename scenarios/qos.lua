-- What receivers with different wishes cost under quantized, full and limited heterogeneity.
--
-- One sender is at the root of a tree of narrow trunks. Receivers at its edge each reserve a rate of
-- their own, up to the sender's, and get no more than they are granted. For one seed, every model
-- meets the same receivers and wishes. Run this with --seeds 10 or more.
local sim = require "atmcast"

local p = sim.params {
  model = sim.sweep({ "quantized", "full", "limited" }, "the heterogeneity model"),
  receivers = sim.sweep({ 2, 4, 8, 16, 32 }, "hosts that reserve"),
  levels = sim.param(3, "QoS levels of the quantized model"),
  rate = sim.param(384000, "what the sender sends, in IP bit/s"),
  trunk = sim.param(1536000, "each trunk's rate in bit/s, of which 65% may be reserved"),
}
assert(p.receivers >= 1 and p.receivers % 1 == 0, "receivers must be a whole number, at least 1")
assert(p.rate >= 1000, "rate must be at least 1000")
local group, bytes = "224.1.1.1", 750

-- The rest of a trunk has room for the best-effort VC, and so for the control VCs beside it.
local trunk = { rate = p.trunk, reservable = "65%" }
local switches = sim.topology.tree { fanout = 2, depth = 3, link = trunk }
local sender = sim.host("sender", switches[1])
local hosts, receivers = { sender }, {}
for i = 1, p.receivers do
  receivers[i] = sim.host("r" .. i, switches[4 + (i - 1) % 4])
  hosts[i + 1] = receivers[i]
end
local mis = sim.deploy("earth", {
  hosts = hosts,
  at = switches[1],
  spread = p.receivers / 10,
  options = { mis = { heterogeneity = p.model, levels = p.levels, excess = "discard" } },
}).mis[1]:agent "mis"
for _, receiver in ipairs(receivers) do
  receiver:join(group)
end
sim.run_for(2 + p.receivers / 10)
sender:send(group, { bytes = bytes, interval = 8 * bytes / p.rate })
sim.run_for(2 + p.receivers / 10)

local wishes, reservations, asked = sim.random("wishes"), {}, {}
sim.run_for(wishes:uniform(0, 4)) -- anywhere in the cycle of the sender's polls
for i, receiver in ipairs(receivers) do
  asked[receiver.ip] = p.rate * wishes:uniform(0.1, 1)
  reservations[i] = receiver:reserve(group, { sender = sender, rate = asked[receiver.ip] })
  sim.run_for(wishes:uniform(0, 1))
end
sim.run_for(6)

-- The built-in metrics are to show the state that has been reached.
sim.reset_metrics()
sim.run_for(1)

local reserved, refused, waited = 0, 0, 0
for i, reservation in ipairs(reservations) do
  sim.expect(reservation.state ~= "pending", receivers[i].name .. " has had an answer")
  if reservation.state == "reserved" then
    reserved, waited = reserved + 1, waited + reservation.latency
  else
    refused = refused + 1
  end
end
local wanted, granted = 0, 0
for _, request in ipairs(mis:paths()[1].reservations) do
  if request.rate then
    wanted, granted = wanted + asked[request.next_hop], granted + request.rate
  end
end
local qos_vcs = 0
for _, vc in ipairs(sender:agent("earth_client"):status().vcs) do
  qos_vcs = qos_vcs + (vc.level > 0 and 1 or 0)
end
sim.record("qos_vcs", qos_vcs)
sim.record("refused", refused)
sim.record("reservation_latency_s", reserved > 0 and waited / reserved or nil)
sim.record("granted_per_asked", wanted > 0 and granted / wanted or nil)

for _, plot in ipairs {
  { name = "vcs", y = "qos_vcs", title = "QoS VCs at the sender", y_label = "VCs" },
  { name = "bandwidth", y = "reserved_bps", title = "Bandwidth reserved, over all links" },
  { name = "refusals", y = "refused", title = "Receivers left on best effort",
    y_label = "Refused" },
  { name = "latency", y = "reservation_latency_s", title = "From a request to its confirmation",
    y_label = "Mean latency" },
  { name = "surplus", y = "granted_per_asked", title = "What receivers get for what they ask",
    y_label = "Granted rate / asked rate" },
} do
  plot.x, plot.by, plot.x_label = "receivers", "model", "Receivers, each with its own rate"
  sim.plot(plot)
end
