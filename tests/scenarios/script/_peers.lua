-- Makes "lua" agents that log what happens to them.
local sim = require "atmcast"
local switch = sim.switch("s")

return function(name, options)
  local log = {}
  options = options or {}
  options.on_call = options.on_call or function(vc) log.vc, log[#log + 1] = vc, "call" end
  options.on_ack = function() log[#log + 1] = "ack" end
  options.on_fail = function(_, _, cause) log[#log + 1] = "fail " .. cause end
  options.on_drop = function(_, address) log.dropped, log[#log + 1] = address, "drop" end
  options.on_release = function() log[#log + 1] = "release" end
  options.on_frame = options.on_frame or function(_, octets) log[#log + 1] = octets end
  return sim.host(name, switch):add("lua", options), log
end
