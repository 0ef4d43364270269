-- RFC 2381 §3.1: a MIS that can set no QoS says so by the break bits of both services.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params { off = sim.sweep { "qos", "qssi" } }
local _, r1 = mlis.stream { mis = { [p.off] = false } }
local path = r1:agent("rsvp"):paths()[1]
sim.expect_equal({ path.breaks, path.path_delay }, { { "guaranteed", "controlled_load" } })
