-- RFC 1112 Appendix I: which queries a host answers.
local sim = require "atmcast"
local net = require "_net"
local forger = require "_forger"

local host = net.cluster("m", 1).hosts[1]
local igmp, forge = host:add("igmp"), forger.to(host)

local function is_heard(message, destination, source)
  local before = igmp:count "queried"
  forge(message, { protocol = 2, destination = destination or "224.0.0.1", source = source })
  return igmp:count "queried" > before
end

local query = "\x11\x00\xee\xff\0\0\0\0"
sim.expect(is_heard(query))
sim.expect(is_heard(forger.with_checksum("\x11\x64\0\0\1\2\3\4", 2)), "two fields are ignored")
sim.expect(is_heard(query .. "more"), "at least 8 octets, and the checksum is of 8")
sim.expect(is_heard(forger.with_checksum("\x11\0\0\0\0\0\0\0more", 2)), "later versions sum all")
sim.expect(not is_heard(query:sub(1, 7)), "too short")
sim.expect(not is_heard("\x11\x00\xee\xfe\0\0\0\0more"), "a wrong checksum")
sim.expect(not is_heard(forger.with_checksum("\x13\0\0\0\0\0\0\0", 2)), "another type")
sim.expect(not is_heard(query, "224.0.0.2"), "not to all hosts")
sim.expect(not is_heard(query, nil, "224.5.5.5"), "§7.2: from a group")
