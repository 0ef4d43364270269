-- sim.deploy treats an architecture in Lua as it treats the others.
local sim = require "atmcast"
local switches = sim.topology.line { n = 3 }
local hosts = {}
for i, switch in ipairs(switches) do
  hosts[i] = sim.host("h" .. i, switch)
end

local given, centre
sim.architecture("probe", function(...)
  given, centre = ...
  return { relay = given.relay and { sim.host(given.relay, centre) } }
end, { options = { relay = "its name" } })

local servers = sim.deploy("probe",
  { hosts = hosts, groups = "224.1.1.1", spread = "2min", relay = "r", mcs = 3 })
sim.expect_equal(given.hosts[3], hosts[3])
sim.expect_equal(given.groups[1], "224.1.1.1", "one group is a list of one")
sim.expect_equal(given.spread, 120)
sim.expect_equal(given.mcs, 3, "a sweep's options for other architectures are passed on")
sim.expect_equal(centre, switches[2], "the middle of the line")
sim.expect_equal(servers.relay[1].name, "r")
sim.expect_equal(#servers.mars, 0, "the other roles are there, and empty")
sim.deploy("probe", { hosts = hosts, at = switches[3] })
sim.expect_equal(centre, switches[3])

sim.architecture("two_mars", function(options)
  options.mars = 2
  return sim.deploy("mesh", options)
end)
sim.expect_equal(#sim.deploy("two_mars", { hosts = hosts, relay = "passed over" }).mars, 2)
sim.expect_equal(table.concat(sim.architectures(), " "), "probe two_mars")

local function refused(text, call, ...)
  local arguments = table.pack(...)
  sim.expect_error(function() call(table.unpack(arguments, 1, arguments.n)) end, text)
end

refused("'probe', 'two_mars'", sim.deploy, "quite_unknown", { hosts = hosts })
refused("did you mean 'probe'?", sim.deploy, "prob", { hosts = hosts })
refused("did you mean 'relay'?", sim.deploy, "probe", { hosts = hosts, rely = "r" })
refused("option 'hosts' is missing", sim.deploy, "probe", {})
refused("there is already an architecture 'mcs'", sim.architecture, "mcs", print)
refused("there is already an architecture 'probe'", sim.architecture, "probe", print)
refused("argument 'deploy': expected a function", sim.architecture, "x", {})
refused("expected { NAME = HELP }", sim.architecture, "x", print, { options = { "relay" } })

sim.architecture("echo", function(options) return options.result end)
refused("the result of 'echo': expected lists of hosts by role", sim.deploy, "echo",
  { hosts = hosts, result = hosts })
refused("the result of 'echo': role 'relay': ", sim.deploy, "echo",
  { hosts = hosts, result = { relay = { switches[1] } } })

local host = hosts[1]
refused("option 'messages' needs 'classify'", host.add, host, "lua", { messages = { "A" } })
refused("option 'notes': 'lost': ", host.add, host, "lua", { notes = { lost = "detecton" } })
refused("option 'notes': expected a table such as", host.add, host, "lua", { notes = { "lost" } })
