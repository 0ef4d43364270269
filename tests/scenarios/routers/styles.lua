-- RFC 2205 §1.3 and Appendix B, code 5: styles do not merge, wherever two requests meet.
local sim = require "atmcast"
local net = require "_net"
local p = sim.params {
  first = sim.sweep { "FF", "SE", "WF" },
  second = sim.sweep { "FF", "SE", "WF" },
  where = sim.sweep { "upstream", "router", "mlis" },
}
local vectors = { FF = 0x0A, SE = 0x12, WF = 0x11 }

-- The first receiver is behind `far`, or in an MLIS. The second meets it at `near`, or is `near`.
local lans, hosts = net.lans(3)
local source, a, b = hosts[1], hosts[3], hosts[2]
local near = sim.host("near", net.switch)
if p.where == "mlis" then
  a = sim.host("a", net.switch)
  sim.deploy("earth", { hosts = { near, a } })
else
  net.router("far", nil, { lans[2], lans[3] })
end
sim.deploy("mrouter", { hosts = near, lans = { lans[1], lans[2] } })
b = p.where == "router" and near or b
a:join(net.group)
b:join(net.group)
sim.run_for(15)
source:send(net.group, { bytes = 750, interval = 1 })

local function reserve(host, style)
  local sender = ({ FF = source, SE = { source } })[style]
  local reservation = host:reserve(net.group, { sender = sender, rate = "2kbps" })
  sim.run_for(4)
  return reservation
end
local first = reserve(a, p.first)
local second = reserve(b, p.second)
sim.expect_equal(first.state, "reserved")
sim.expect_equal({ second.state, second.reason },
  p.first == p.second and { "reserved" } or { "refused", "style" })
sim.expect_equal(source:agent("rsvp"):paths()[1].reservations[1].style, p.first)
if p.first ~= p.second and b ~= near then
  sim.expect_count({ "RESV_ERR", to = b, fields = { code = 5, value = vectors[p.first] } }, 1)
end

first:cancel()
sim.run_for(46)
sim.expect_equal(second.state, "reserved", "at its next refresh")
