-- RFC 2334 B.3.1: a server with a key signs all that it sends, and takes only what is signed.
local sim = require "atmcast"
local group, peer = require "_group", require "_peer"

-- The MACs are Python's hmac.new(b"secret", packet, "md5"), with checksum and MAC as zeros.
local OURS, THEIRS = "9596fb9a90921d767921fc1899e8c8ad", "89e2def2cea1ff66a8b9887c3300f7e9"
local function signed(hex, spi)
  local mac = hex:gsub("..", function(pair) return string.char(tonumber(pair, 16)) end)
  return (">I2I2I4"):pack(1, 4 + #mac, spi or 7) .. mac .. "\0\0\0\0"
end

local options = { scsp_key = "secret", scsp_spi = 7, scsp_mtu = 320 }
local dcs = peer.new(9, options)
sim.expect_equal(dcs.frames[1],
  peer.pack { type = peer.HELLO, sender = peer.MARS_ID, extensions = signed(THEIRS) })

for i, forged in ipairs {
  {}, { extensions = signed(THEIRS) }, { extensions = signed(OURS, 8) },
  { extensions = signed(OURS:sub(3)) }, { extensions = signed(OURS), factor = 4 },
} do
  dcs:ask { type = peer.HELLO, extensions = signed(OURS) }
  sim.expect_equal(dcs:state(), "bidirectional negotiating")
  forged.type = peer.HELLO
  dcs:ask(forged)
  sim.expect_equal({ dcs.mars:count "scsp_not_authentic", dcs:state() }, { i, "waiting down" })
end

-- A server with the key aligns, in messages that still fit the MTU, and one without it does not.
local host = sim.host("h", dcs.switch)
host:add("mars_client", { mars = dcs.mars })
for i = 1, 20 do
  host:join("224.1.1." .. i)
end
sim.run_for(2)
options.scsp_peers = { dcs.mars }
local friend = group.add_server(6, dcs.switch, options)
local stranger = group.add_server(7, dcs.switch, { scsp_peers = { dcs.mars } })
sim.run_for(2)
sim.expect_equal({ group.listed(friend), group.listed(stranger) }, { "h", "" })
for _, message in ipairs(sim.messages { protocol = "SCSP", from = dcs.mars.host }) do
  sim.expect(message.fields.spi == 7 and #message.octets <= 8 + 320, "it is signed, and fits")
end
