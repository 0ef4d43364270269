-- The plainest protocol: a sender has one VC to all the others, whether they have joined or not.
local sim = require "atmcast"

return function(receivers)
  local net = { group = "224.1.1.1", receivers = {}, copies = 1 }
  local switch = sim.switch("s", { latency = 0 })
  local link = { rate = 424e6, delay = "1ms" }
  local vc

  net.sender = sim.host("sender", switch, link)
  local source = net.sender:add("lua", {
    on_send = function(_, packet)
      for _ = 1, net.copies do
        vc:send(net.mangle and net.mangle(packet) or packet)
      end
    end,
  })
  net.source = source
  for i = 1, receivers do
    local host = sim.host("r" .. i, switch, link)
    local agent = host:add("lua", {
      on_join = function() end,
      on_frame = function(from, packet) from.agent:deliver(packet) end,
    })
    net.receivers[i] = host
    if vc then vc:add(agent.address) else vc = source:multicast(agent.address) end
  end
  net.vc = vc
  sim.run_until(1)
  return net
end
