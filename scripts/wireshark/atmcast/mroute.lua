-- The messages between multicast routers, as docs/routers.md lays them out.
local IP_PROTOCOL, HELLO = 253, 1

local types = { "MROUTE_HELLO", "MROUTE_PRUNE", "MROUTE_GRAFT", "MROUTE_ASSERT" }
local fields = {
  { "code", "uint8", "Version and type",
    bits = { { "version", 0xF0, "Version" }, { "type", 0x0F, "Type", names = types } } },
  { "flags", "uint8", "Flags",
    bits = { { "can_query", 0x01, "Learns members by IGMP" },
      { "floods", 0x02, "Forwards every group" } } },
  { "ttl", "uint8", "TTL of the source's packets" },
  { "checksum", "uint16", "Checksum", hex = true },
  { "epoch", "uint32", "Epoch" },
  { "hold", "uint32", "Hold time (ms)" },
  { "generation", "uint32", "Generation" },
  { "min", "ip", "Lowest group" },
  { "max", "ip", "Highest group" },
  { "source", "ip", "Source" },
  { "group", "ip", "Group" },
}

local ipv6_source, ipv6_destination = Field.new("ipv6.src"), Field.new("ipv6.dst")

-- RFC 2460 §8.1, less its zeros.
local function pseudo_header(length)
  return ipv6_source().range:bytes():raw()
    .. ipv6_destination().range:bytes():raw()
    .. string.char(math.floor(length / 256), length % 256, 0, IP_PROTOCOL)
end

local function dissect(cursor)
  local length = tostring(cursor.pinfo.net_src):find(":") and 16 or 4
  local type = cursor:add("code") % 16
  if not cursor:name_message(types, type) then
    return
  end
  cursor:add_all(type == HELLO and "flags" or "ttl", "checksum", "epoch", "hold")
  cursor:verify_checksum(length == 16 and pseudo_header(cursor.tvb:len()) or nil)
  if type == HELLO then
    cursor:add("generation")
    cursor:list("Block", math.floor(cursor:left() / (2 * length)), function()
      cursor:add("min", length)
      cursor:add("max", length)
    end)
  else
    cursor:say(" source=%s", cursor:add("source", length))
    cursor:say(" group=%s", cursor:add("group", length))
  end
end

return function(kit)
  DissectorTable.get("ip.proto")
    :add(IP_PROTOCOL, kit.protocol("mroute", "atmcast multicast routing", fields, dissect))
end
