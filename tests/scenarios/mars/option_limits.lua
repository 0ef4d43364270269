-- Each option of MARS, the MCS, HMS and EARTH that has a form or a limit of its own is held to it.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mcs", 1, { mcs = 2 })
local spare, group = sim.host("spare", net.switch), cluster.group

local function refused(words, model, options)
  sim.expect_error(function() spare:add(model, options) end, words)
end

for _, span in ipairs { "reconnect", "revalidate", "leaf_retry", "hold_down" } do
  local words = ("'%s_min' must not be above '%s_max'"):format(span, span)
  local options = { mars = net.mars, [span .. "_min"] = 9, [span .. "_max"] = 8 }
  refused(words, "mars_client", options)
  options.groups = group
  refused(words, "mcs", options)
end
refused("1 to 15 digits", "mars_client", { mars = net.mars, e164 = ("5"):rep(16) })
for _, protocol in ipairs {
  "x8-00-07-80-9b", "0x-00-07-80-9b", "08:00-07-80-9b", 0, 0x80, 65536,
} do
  refused("an Ethertype or NLPID", "mars_server", { protocols = protocol })
end
refused("up to 65535", "mcs", { mars = net.mars, groups = group, hello_interval = 65.536 })

local active, standby = net.mcses[1], net.mcses[2]
sim.expect_error(function() standby:hello { dead_factor = 5 } end, "only the active MCS")
sim.expect_error(function() active:hello { hello_interval = 1.0005 } end, "a whole number of")
active:serve("224.5.0.0", { through = "224.5.0.9" })
sim.expect_error(function() active:unserve "224.5.0.1" end, "unserved as a whole")

local top = spare:add("hms_server", { level = 2 })
refused("at the top has no 'parent'", "hms_server", { top = true, parent = top })
refused("at the top has no 'parent'", "hms_server", { top = true, parent_unit = 1 })
refused("'peers' needs a 'priority'", "hms_server", { peers = { top } })
refused("above the server's own", "hms_server", { groups = { { group = group, lowest = 2 } } })

for _, network in ipairs { "", "ten/8", "fd00::/8", "10.0.0.0/33", 7 } do
  refused("a host or a network", "mis", { senders = { network } })
end
