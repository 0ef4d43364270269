-- EARTH's messages as docs/earth.md lays them out, and RSVP's as RFC 2205 and RFC 2210 do.
local sim = require "atmcast"
local mlis, peer = require "_mlis", require "_peer"
local net, r1 = mlis.stream { receivers = 1 }
local client = peer.connect("peer", net)

local join = { op = 4, ranges = peer.range "224.9.9.9" }
local copy = client.send(join)
join.flags = 1
sim.expect_equal(copy.octets, peer.earth(client.agent, join))
local ask = { op = 1, sequence = 2, group = "224.9.9.8", source = client.host.ip }
local nak = client.send(ask)
ask.op = 3
sim.expect_equal(nak.octets, peer.earth(client.agent, ask))

-- PCR is an eighth of the links' 353,207 cells a second.
mlis.reserve(net, r1)
local multi = client.send { op = 1, group = mlis.group, source = net.sender.ip }
sim.expect_equal(multi.octets:sub(73), (">I4I2I2I4I4I4c20c4I4I4"):pack(3, 2, 1, 44150, 160, 65,
  r1:agent("earth_client").address, peer.ip(r1.ip), 3, 0))

local function body(filter)
  local packet = sim.messages(filter)[1].octets:sub(8 + 1)
  local header = 4 * (packet:byte(1) & 0xF)
  sim.expect_equal(require("../mars/_peer").checksum(packet:sub(1, header)), 0)
  return packet:sub(header + 1), packet:sub(21, header)
end
local path, resv = body { "PATH", from = net.sender }, body { "RESV", from = r1 }
local session = peer.object(1, 1, peer.ip(mlis.group) .. "\17\0\19\140")
local times, sender = peer.object(5, 1, (">I4"):pack(30000)), peer.ip(net.sender.ip) .. "\0\0\0\0"
local function hop(host, message)
  return peer.object(3, 1, peer.ip(host.ip) .. message:sub(29, 32))
end
sim.expect_equal(path, peer.rsvp_message(1, session .. hop(net.sender, path) .. times
  .. peer.object(11, 1, sender) .. peer.bucket(12, 1, 7500, 149.76e6 / 8)))
sim.expect_equal(resv, peer.rsvp_message(2, session .. hop(r1, (body { "PATH", to = r1 })) .. times
  .. peer.object(15, 1, peer.ip(r1.ip)) .. peer.object(8, 1, "\0\0\0\x0A")
  .. peer.bucket(9, 5, 7500, 149.76e6 / 8) .. peer.object(10, 1, sender)))

-- RFC 2205 §3.11.5: what is not addressed to the next hop has the Router Alert option.
r1:leave(mlis.group)
net.flow:stop()
sim.run_for(1)
for _, type in ipairs { "PATH", "PATH_TEAR", "RESV_CONF", "RESV", "RESV_TEAR" } do
  local alert = (type == "RESV" or type == "RESV_TEAR") and "" or "\x94\4\0\0"
  sim.expect_equal(select(2, body { type }), alert, type)
end

-- RFC 2210 §3.3. D is a full queue at the host and at two switches, and what links and fabrics add.
local function part(number, contents)
  return (">BxI2"):pack(number, #contents // 4) .. contents
end
local function word(number, value) return part(number, (">I4"):pack(value)) end
local delay = sim.messages({ "PATH", to = r1 })[1].fields.path_delay
sim.expect_near(delay, (262144 + 2 * 8192) * 424 / 149.76e6, 1e-3)
local d, levels = math.floor(delay * 1e6 + 0.5), ""
for level = 1, 3 do
  levels = levels .. part(127, (">fffI4I4"):pack(2500 * level, 3000, 149.76e6 / 8, 750, 750))
end
local adspec = peer.object(13, 2, part(0,
  part(1, word(4, 1) .. part(6, (">f"):pack(149.76e6 / 424 * 750 / 16))
    .. word(8, 0) .. word(10, 9180))
  .. part(2, word(133, 0) .. word(134, d) .. word(135, 0) .. word(136, d)) .. part(5, levels)))
sim.expect_equal(body({ "PATH", to = r1 }):sub(-#adspec), adspec)
