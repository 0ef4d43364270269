-- RFC 2443 §3, §5.4 and §5.5: a neighbour that gives each record a key of its own, and numbers them.
local sim = require "atmcast"
local group = require "_group"
local peer = require "_peer"

-- mar$flags.sequence is "of local significance only", so it may start anywhere.
local p = sim.params { map = sim.sweep { "hosts", "servers" }, first = sim.sweep { 0, 128, 192 } }
local ENTER, LEAVE = table.unpack(p.map == "hosts" and { 3, 4 } or { 2, 5 })
local dcs = peer.aligned()
local address, key = sim.host("h", dcs.switch):add("lua").address, p.first

local function send(originator, body)
  key = key + 1
  dcs:ask { type = peer.REQUEST,
    { originator = originator, key = key, sequence = 1, hops = 8, body = peer.body(body) } }
end
local function update(originator, state, min, max)
  send(originator, { state = state, address = address, flags = key | (min and 0 or peer.REGISTER),
    group = min and "\224\1\1" .. string.char(min),
    through = max and "\224\1\1" .. string.char(max) })
end
local function listed()
  local groups = {}
  for n = 1, 6 do
    groups[#groups + 1] = group.listed(dcs.mars, "224.1.1." .. n, p.map) == "h" and n or nil
  end
  return table.concat(groups)
end

send(9, { state = 1, address = dcs.agent.address })
send(8, { state = 1, address = ("\x47"):rep(20) })
update(9, ENTER)
update(9, ENTER, 1, 6)
update(9, LEAVE, 3, 4)
sim.expect_equal(listed(), "1256", "a leave from the middle of a block")
update(9, ENTER, 3, 4)
sim.expect_equal(listed(), "123456", "a later join")

update(8, ENTER)
update(8, LEAVE, 1, 2)
sim.expect_equal(listed(), "3456", "a leave at the server that it has moved to")
update(8, LEAVE)
sim.expect_equal(listed(), "", "a deregistration there purges all")
update(8, ENTER)
sim.expect_equal(listed(), "", "and nothing comes back with the next registration")
