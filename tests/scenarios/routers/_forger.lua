-- A peer that hands IP packets of a test's own making to one member of a MARS cluster.
local sim = require "atmcast"
local net = require "_net"
local checksum, ip = require("../mars/_peer").checksum, require("../earth/_peer").ip

local forger = { ip = ip }

-- `at` octets come before the checksum.
function forger.with_checksum(octets, at)
  return octets:sub(1, at) .. (">I2"):pack(checksum(octets)) .. octets:sub(at + 3)
end

-- Returns function(payload, {protocol, destination, source, ttl}), which sends one IPv4 packet.
function forger.to(host)
  local peer = sim.host(host.name .. "_peer", net.switch)
  sim.run_for(5)
  local vc = peer:add("lua"):multicast(host:agent("mars_client").address)
  sim.run_for(1)
  return function(payload, fields)
    local header = (">BxI2I4BBxxc4c4"):pack(0x45, 20 + #payload, 0, fields.ttl or 1,
      fields.protocol, ip(fields.source or peer.ip), ip(fields.destination))
    -- RFC 2022 §5.5.1: Type #1, with a CMI and the protocol.
    local type1 = "\xAA\xAA\x03\x00\x00\x5E\x00\x01\0\99\8\0"
    vc:send(type1 .. forger.with_checksum(header, 10) .. payload)
    sim.run_for "10ms"
  end
end

return forger
