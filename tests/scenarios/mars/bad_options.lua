-- What cannot work is refused with its cause.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 1, { options = { mars_client = { protocols = "ipv4" } } })
local host, client = net.hosts[1], net.clients[1]

local function refused(model, options, words)
  options.mars = model == "mars_client" and net.mars or nil
  sim.expect_error(function() host:add(model, options) end, words)
end

refused("mars_client", { rejoin_min = 11 }, "'rejoin_min' must not be above 'rejoin_max'")
refused("mars_client", { e164 = "555-0100" }, "expected 1 to 15 digits, got '555-0100'")
refused("mars_client", { protocols = 0x809B }, "only 'ipv4' and 'ipv6'")
refused("mars_client", { retransmit_interval = 0 }, "option 'retransmit_interval'")
refused("mars_server", { protocols = "ipx" }, "expected 'ipv4', 'ipv6', an Ethertype")
refused("mars_server", { protocols = {} }, "at least one protocol")
refused("mars_server", { cmi_min = 9, cmi_max = 8 }, "'cmi_min' must not be above 'cmi_max'")
refused("mars_server", { mappings = { client } }, "expected a table such as")
refused("mars_server", { mappings = { ["10.0.0.1"] = client } }, "10.0.0.1")
refused("mars_server", { mappings = { ["ff05::1"] = client }, protocols = "ipv4" },
  "ipv6 is not among this MARS's 'protocols'")

sim.expect_error(function() host:add("mars_client", { mars = {} }) end, "option 'mars'")
sim.expect_error(function() client:status "ipv6" end, "has not registered for ipv6")
sim.expect_error(function() client:grouplist "ff05::1" end, "not among its 'protocols'")
sim.expect_error(function() client:grouplist { group = "224.0.0.2", through = "224.0.0.1" } end,
  "'through' must not be lower than 'group'")
