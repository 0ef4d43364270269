-- An MLIS with two routers. `gateway` asks first, and `ingress` brings in a flow of 60 kb/s.
local sim = require "atmcast"
local net = require "_net"

---`options` has `mis`, `servers` (a count), `flow`, and `link`, which is the ingress's.
return function(options)
  local lans, on_lans = net.lans(2)
  local g = { source = on_lans[2], behind = on_lans[1], beside = sim.host("beside", lans[1]) }
  g.gateway, g.r1 = sim.host("gateway", net.switch), sim.host("r1", net.switch)
  g.ingress, g.r2 = sim.host("ingress", net.switch, options.link), sim.host("r2", net.switch)
  sim.deploy("earth", {
    hosts = { g.gateway, g.r1, g.ingress, g.r2 }, options = { mis = options.mis },
    mis = options.servers, sync = options.servers == 2 and "scsp" or nil,
  })
  sim.deploy("mrouter", { hosts = g.gateway, lans = lans[1] })
  sim.deploy("mrouter", { hosts = g.ingress, lans = lans[2] })
  for _, host in ipairs { g.r1, g.r2, g.behind, g.beside } do
    host:join(net.group)
  end
  sim.run_for(20)
  g.behind:send(net.group, { bytes = 100, interval = 5 })
  sim.run_for(3)
  g.source:send(net.group, options.flow or { bytes = 750, interval = "100ms" })
  sim.run_for(5)

  function g.reserve(host, rate, sender)
    local reservation = host:reserve(net.group, { sender = sender or g.source, rate = rate })
    sim.run_for(9)
    return reservation
  end
  return g
end
