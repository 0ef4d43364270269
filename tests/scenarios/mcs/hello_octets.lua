-- RFC 2149 §5.3 to §5.5.1: a peer in the mcslist reads the HELLOs, and votes, octet by octet.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local LLC, group = "\xAA\xAA\x03\x00\x00\x5E\x00\x42", peer.group(1)
local function hello(state, sender, receiver)
  return LLC .. string.pack(">BBBxI2I2", 20, #receiver, state << 4 | 5, 2, 4) .. group .. sender
    .. receiver
end

local switch = sim.switch "s"
local mars = sim.host("mars", switch):add "mars_server"
local first, second = sim.host("first", switch), sim.host("second", switch)
local third = peer.new("third", switch)
local options = { mars = mars, groups = cluster.group, mcslist = { first, second, third.agent },
  hello_interval = 2, dead_factor = 4 }
local standby, active = second:add("mcs", options), first:add("mcs", options)

sim.run_for(1)
third.frames = {}
sim.run_for(20)
sim.expect_equal({ #third.frames, third.frames[1] }, { 10, hello(1, active.address, "") })
sim.expect_equal({ mars:status().servers, mars:map(cluster.group).servers },
  { 2, { active.address } })

third:connect(standby)
local vote = hello(0, third.address, standby.address)
for _, octets in ipairs { vote:sub(1, -2), vote .. "\0", hello(2, third.address, ""),
  hello(1, third.address, standby.address), vote:sub(1, 12) .. "\0\0" .. vote:sub(15) } do
  third:ask(octets)
end
third:ask(hello(1, third.address, ""))
third:ask(hello(0, mars.address, ""))
sim.expect_equal({ standby:count "malformed", standby:count "hello_ignored" }, { 5, 2 })

sim.fault.crash(first)
third.frames = {}
sim.run_for(7)
sim.expect_equal({ #third.frames, third.frames[4] }, { 4, hello(0, standby.address, "") })
third:ask(vote)
sim.run_for(1)
sim.expect_equal(third.frames[#third.frames], hello(1, standby.address, ""))
sim.expect_equal(#third.calls, 2, "the candidate's HelloVC goes on in use")
