-- Mistakes get an error that says what is wrong.
local sim = require "atmcast"
local mlis = require "_mlis"
local net, r1 = mlis.stream()
local spare = sim.host("spare", net.switches[1])

local function refuses(text, object, method, ...)
  local arguments = { ... }
  sim.expect_error(function() object[method](object, table.unpack(arguments)) end, text)
end

refuses("'spare' has no agent that makes reservations", spare, "reserve", mlis.group,
  { rate = 1000 })
refuses("option 'rate' is missing", r1, "reserve", mlis.group)
refuses("cannot reserve from itself", r1, "reserve", mlis.group, { sender = r1 })
refuses("runs RSVP already", r1, "add", "rsvp")
refuses("is a client of that MIS already", r1, "add", "earth_client", { mis = net.mis })
refuses("at least 'retransmit_interval'", spare, "add", "earth_client",
  { mis = net.mis, return_interval = 1 })
refuses("a host or a network such as", spare, "add", "mis", { hidden = "10.0.0.0/33" })
refuses("full heterogeneity has no fixed levels", spare, "add", "mis",
  { heterogeneity = "full", layered = true })
refuses("option 'levels'", spare, "add", "mis", { levels = 9 })

local setting = { group = mlis.group, sender = net.sender, receiver = r1 }
refuses("level 1 needs one that is 'cbr' or 'vbr'", net.mis, "set_qos", setting)
refuses("is for best effort only", spare:add("mis", { qos = false }), "set_qos", setting)
setting.receiver = net.sender
refuses("it is the sender", net.mis, "set_qos", setting)
