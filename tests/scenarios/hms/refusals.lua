-- A cycle, a scope that names no server, and their like are refused with the nodes' names.
local sim = require "atmcast"
local army = require "_army"

local net = army.build()
local spare = sim.host("spare", net.hq)
local function refused(text, method, object, ...)
  local arguments = { ... }
  sim.expect_error(function()
    object[method](object, table.unpack(arguments))
  end, text)
end

refused("cycle: top -> m1 -> G -> top", "set_parent", net.top, net.m1)
refused("cycle: G -> G", "set_parent", net.G, net.G)
refused("H at level 2 cannot be the parent of G at level 2", "set_parent", net.G, net.H)
refused("cannot be the parent of spare", "add", spare, "hms_server", { parent = net.m1 })
refused("m2 and spare would both serve unit 2", "add", spare, "hms_server", { unit = 2 })
refused("needs the 'unit'", "add", spare, "hms_server", { priority = 1 })

local nowhere = { scope = { highest = 2, extent = 5 } }
local choices = "names no server; choose from G (level 2, unit 1), H (level 2, unit 2)"
refused("r1: the scope {highest = 2, extent = 5} " .. choices, "join", net.r1, army.wide, nowhere)
refused(choices, "set_scope", army.user(net.r1), army.wide, nowhere)
refused(choices, "add", spare, "hms_user", nowhere)
refused("above its highest", "join", net.r1, army.wide, { scope = { highest = 1, lowest = 2 } })
refused("did you mean 'extent'", "join", net.r1, army.wide, { scope = { highest = 1, extend = 2 } })
refused("expected a scope", "join", net.r1, army.wide, { scope = 2 })
refused("above the server's own", "register_group", net.m1, army.wide, { lowest = 2 })
refused("does not list 224.1.1.1", "deregister_group", net.m1, army.wide)

refused("cannot be attached to itself", "move", net.a, net.a)
refused("did you mean 'gap'", "move", net.r1, net.b, { gapp = 1 })
sim.expect_error(function()
  sim.deploy("hms", { hosts = { spare }, levels = 9 })
end, "more than 4096 servers")
sim.expect_equal(#spare.agents, 0, "nothing was added")
