-- RFC 2710 §3 and §5: the octets of MLD, and the groups that it never reports.
local sim = require "atmcast"
local net = require "_net"
local checksum = require("../mars/_peer").checksum

local lans, hosts = net.lans(2)
net.router("r", nil, lans, { blocks = "ff0e::/16" })
for _, group in ipairs { "ff01::7", "ff02::1", "ff0e::7" } do
  hosts[1]:join(group)
end
sim.run_until(30)
sim.expect_never { "MLD_REPORT", fields = { group = "ff01::7" } }
sim.expect_never { "MLD_REPORT", fields = { group = "ff02::1" } }

local all_nodes, group = "\xff\x02" .. ("\0"):rep(13) .. "\1", "\xff\x0e" .. ("\0"):rep(13) .. "\7"
for name, expected in pairs {
  MLD_QUERY = { all_nodes, 130, 0, 10000, ("\0"):rep(16) },
  MLD_REPORT = { group, 131, 0, 0, group },
} do
  local packet = sim.messages(name)[1].octets:sub(9)
  sim.expect_equal(packet:sub(1, 8), "\x60\0\0\0\0\32\0\1", "hop-by-hop options, and one hop")
  sim.expect_equal(packet:sub(9, 16), "\xfe\x80\0\0\0\0\0\0", "a link-local source")
  sim.expect_equal(packet:sub(41, 48), "\58\0\5\2\0\0\1\0", "Router Alert for MLD (RFC 2711)")

  local message = packet:sub(49)
  local type, code, delay, address = (">BBxxI2xxc16"):unpack(message)
  sim.expect_equal({ packet:sub(25, 40), type, code, delay, address }, expected)
  sim.expect_equal(checksum(packet:sub(9, 40) .. (">I4I4"):pack(24, 58) .. message), 0)
end
