-- Two "lua" agents with a VC between them, on a ring of three switches.
local sim = require "atmcast"

return function(link_options, switch_options)
  local wire = { got = {}, releases = {} }
  wire.switches = sim.topology.ring { n = 3, link = link_options, switch = switch_options }
  wire.a, wire.b = sim.host("a", wire.switches[1]), sim.host("b", wire.switches[2])
  wire.trunk = sim.link_between(wire.switches[1], wire.switches[2])

  local function released(vc, cause)
    wire.releases[vc.agent.host.name] = { time = sim.now(), cause = cause }
  end
  wire.callee = wire.b:add("lua", {
    on_frame = function(_, octets) wire.got[#wire.got + 1] = octets end,
    on_release = released,
  })
  wire.caller = wire.a:add("lua", {
    on_release = released,
    on_fail = function(_, _, cause) wire.failure = cause end,
  })
  wire.vc = wire.caller:call(wire.callee.address)
  sim.run_until(1)
  return wire
end
