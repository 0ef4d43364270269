-- What would break a server group is refused before time passes.
local sim = require "atmcast"

local switch, count = sim.switch "s", 0
local function add(options)
  count = count + 1
  options.sync = options.sync or "scsp"
  return sim.host("m" .. count, switch):add("mars_server", options)
end
local function expect_refused(options, text)
  sim.expect_error(function() add(options) end, text)
end

local first = add { cmi_max = 100 }
expect_refused({ cmi_min = 100 }, "overlap those of m1/mars_server, 1 to 100")
expect_refused({ cmi_min = 101, scsp_id = 1 }, "m1/mars_server has the Sender ID 1 already")
expect_refused({ cmi_min = 101, scsp_heartbeat_interval = 30 }, "differs from that of m1")
expect_refused({ cmi_min = 101, scsp_heartbeat_interval = 121 }, "scsp_heartbeat_interval")
expect_refused({ cmi_min = 101, scsp_hello_interval = 1.5 }, "only whole seconds")
expect_refused({ sync = "none", scsp_peers = first }, 'needs sync = "scsp"')
sim.expect_error(function() add({ sync = "none" }):sync() end, "it is in no server group")
sim.expect_equal(add({ scsp_group = 2 }):sync().id, 1, "another group may repeat IDs and CMIs")

local function expect_deploy_refused(options, text)
  count = count + 1
  options.hosts, options.mars, options.sync = { sim.host("h" .. count, switch) }, 2, "scsp"
  sim.expect_error(function() sim.deploy("mesh", options) end, text)
end
expect_deploy_refused({ sync_graph = "star" }, "option 'sync_graph': unknown value 'star'")
expect_deploy_refused({ options = { mars_server = { scsp_id = 7 } } }, "Sender ID 7 already")
expect_deploy_refused({ options = { mars_server = { cmi_min = 1 } } }, "overlap")
