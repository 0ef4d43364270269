-- What cannot work is refused with its cause.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mcs", 1, { mcs = 2 })
local host, active, standby = net.hosts[1], net.mcses[1], net.mcses[2]

local function refused(options, words)
  options.mars = net.mars
  sim.expect_error(function() host:add("mcs", options) end, words)
end

refused({ mcslist = { host } }, "'mcslist' needs 'groups'")
refused({ groups = cluster.group, mcslist = { host, active, host } }, "items 1 and 3 of 'mcslist'")
refused({ groups = cluster.group, mcslists = { groups = cluster.group } }, "is named twice")
refused({ groups = cluster.group, mcslist = { active } }, "on 'h1' is not in its own 'mcslist'")
refused({ mcslists = { { group = cluster.group } } }, "did you mean 'groups'")
refused({ groups = "ff05::1", protocols = "ipv4" }, "not among its 'protocols'")
refused({ hello_interval = "1500us" }, "whole number of seconds or of milliseconds")
refused({ hello_interval = "1h", dead_factor = 65535 }, "must not be above 50 days")

sim.expect_error(function() sim.deploy("mcs", { hosts = { host } }) end, "'groups' is missing")
sim.expect_error(function() standby:hello(2) end, "only the active MCS")
sim.expect_error(function() active:serve(cluster.group) end, "it already has that group")
sim.expect_error(function() active:unserve "224.9.9.9" end, "it has no such group")
sim.expect_error(function() active:serve { group = "225.0.0.0", through = "225.0.4.0" } end,
  "at most 1024 groups")
