-- Joins and leaves that wait for one update's answer each go in a message of their own kind.
local sim = require "atmcast"
local mlis = require "_mlis"

local net = mlis.deploy()
local host, other = net.receivers[1], net.receivers[2]
local function members(n)
  return net.mis:table("224.2.2." .. n).members
end

host:join "224.2.2.1"
sim.run_for(1)
host:join "224.2.2.2"
host:join "224.2.2.3"
host:leave "224.2.2.1"
host:join "224.2.2.4"
host:join("224.2.2.5", { source = net.sender })
host:join "224.2.2.6"
sim.run_for(1)
sim.expect_equal(members(1), {})
for _, n in ipairs { 2, 3, 4, 6 } do
  sim.expect_equal(members(n), { host.ip })
end

for _, sender in ipairs { net.sender, other } do
  sender:send("224.2.2.5", { bytes = 100 })
  sender:send("224.2.2.6", { bytes = 100 })
end
sim.run_for(2)
sim.expect_equal({ host:received "224.2.2.5", host:received "224.2.2.6" }, { 1, 2 })
sim.expect_equal(#sim.vcs { role = "data", root = other }, 1, "none for the other source's group")

-- What comes on a data VC must be an IP packet to a group.
local vc = other:add("lua"):multicast(host:agent("earth_client").address)
sim.run_for(1)
local llc, peer = "\xAA\xAA\x03\x00\x00\x00\x08\x00", require "_peer"
vc:send "no header"
vc:send(llc .. "no packet")
vc:send(peer.rsvp(other, host.ip, 1, ""))
sim.run_for(1)
sim.expect_equal(host:agent("earth_client"):count "malformed", 3)
