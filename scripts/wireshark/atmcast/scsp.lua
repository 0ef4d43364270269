-- SCSP (RFC 2334 Appendix B), with the records of a distributed MARS (RFC 2443 §3)
-- and those of EARTH's servers.
local PID_SCSP = 0x0005
local CA, HELLO = 1, 5
local PROTOCOL_MARS, PROTOCOL_EARTH = 0x0003, 0x0045
local protocols = { [PROTOCOL_MARS] = "MARS", [PROTOCOL_EARTH] = "EARTH" }

local types = { "SCSP_CA", "SCSP_CSU_REQUEST", "SCSP_CSU_REPLY", "SCSP_CSUS", "SCSP_HELLO" }
local fields = {
  { "version", "uint8", "Version" },
  { "type", "uint8", "Type code", names = types },
  { "size", "uint16", "Packet size" },
  { "checksum", "uint16", "Checksum", hex = true },
  { "extensions", "uint16", "Start of extensions" },
  { "ca_sequence", "uint32", "CA sequence number" },
  { "hello_interval", "uint16", "HelloInterval" },
  { "dead_factor", "uint16", "DeadFactor" },
  { "unused", "uint16", "Unused" },
  { "family_id", "uint16", "Family ID" },
  { "protocol_id", "uint16", "Protocol ID", names = protocols },
  { "server_group_id", "uint16", "Server group ID" },
  { "flags", "uint16", "Flags", bits = {
    { "master", 0x8000, "Master" },
    { "initialization", 0x4000, "Initialization" },
    { "more", 0x2000, "More" },
  } },
  { "sender_id_len", "uint8", "Length of sender ID" },
  { "recvr_id_len", "uint8", "Length of receiver ID" },
  { "records", "uint16", "Number of records" },
  { "sender_id", "bytes", "Sender ID" },
  { "receiver_id", "bytes", "Receiver ID" },
  { "record.hop_count", "uint16", "Hop count" },
  { "record.length", "uint16", "Record length" },
  { "record.key_len", "uint8", "Length of cache key" },
  { "record.originator_len", "uint8", "Length of originator ID" },
  { "record.flags", "uint16", "Flags", bits = { { "null", 0x8000, "Null record" } } },
  { "record.sequence", "int32", "CSA sequence number" },
  { "record.key", "bytes", "Cache key" },
  { "record.originator", "bytes", "Originator ID" },
  { "record.body", "bytes", "Protocol-specific part" },
  { "mars.hardware", "uint16", "Hardware type", hex = true },
  { "mars.protocol", "uint16", "Protocol type", hex = true },
  { "mars.snap", "bytes", "SNAP" },
  { "mars.unused", "uint8", "Unused" },
  { "mars.version", "uint8", "Version" },
  { "mars.state", "uint8", "State", names = { "redirect", "serve", "join", "leave", "unserve" } },
  { "mars.flags", "uint16", "Flags, as in mar$flags", hex = true },
  { "mars.cmi", "uint16", "Cluster member ID" },
  { "mars.spln", "uint8", "Length of source protocol address" },
  { "mars.tpln", "uint8", "Length of group address" },
  { "mars.shtl", "uint8", "Type and length of ATM address", hex = true },
  { "mars.sstl", "uint8", "Type and length of ATM subaddress", hex = true },
  { "mars.spa", "ip", "Source protocol address" },
  { "mars.sha", "atm", "Source ATM address" },
  { "mars.ssa", "atm", "Source ATM subaddress" },
  { "mars.min", "ip", "Lowest group" },
  { "mars.max", "ip", "Highest group" },
  { "earth.kind", "uint8", "Kind" },
  { "earth.is_router", "uint8", "Is a router" },
  { "earth.mask_length", "uint8", "Length of subnet mask" },
  { "earth.address_length", "uint8", "Length of group address" },
  { "earth.host", "ip", "Host" },
  { "earth.stamp", "uint64", "Stamp" },
  { "earth.address", "atm", "ATM address" },
  { "earth.server", "atm", "Its server" },
  { "earth.min", "ip", "Lowest group" },
  { "earth.max", "ip", "Highest group" },
  { "extension.type", "uint16", "Type" },
  { "extension.length", "uint16", "Length" },
  { "extension.value", "bytes", "Value" },
}

local function add_mars_part(cursor)
  cursor:add_all("mars.hardware", "mars.protocol")
  cursor:add("mars.snap", 5)
  cursor:add_all("mars.unused", "mars.version", "mars.state", "mars.flags", "mars.cmi")
  local spln, tpln, shtl, sstl = cursor:add_all("mars.spln", "mars.tpln", "mars.shtl", "mars.sstl")
  cursor:add("mars.spa", spln)
  cursor:add("mars.sha", shtl % 0x40)
  cursor:add("mars.ssa", sstl % 0x40)
  cursor:add("mars.min", tpln)
  cursor:add("mars.max", tpln)
end

local function add_earth_part(cursor)
  local _, _, _, length =
    cursor:add_all("earth.kind", "earth.is_router", "earth.mask_length", "earth.address_length")
  cursor:add("earth.host", 4)
  cursor:add_all("earth.stamp", "earth.address", "earth.server")
  cursor:add("earth.min", length)
  cursor:add("earth.max", length)
end

local specific_parts = { [PROTOCOL_MARS] = add_mars_part, [PROTOCOL_EARTH] = add_earth_part }

-- B.2.0.2 and B.2.2.1.
local function add_record(cursor, protocol_id)
  local start = cursor.offset
  local _, length, key_len, originator_len = cursor:add_all(
    "record.hop_count", "record.length", "record.key_len", "record.originator_len", "record.flags",
    "record.sequence"
  )
  cursor:add("record.key", key_len)
  cursor:add("record.originator", originator_len)
  if specific_parts[protocol_id] and start + length > cursor.offset then
    cursor:group(protocols[protocol_id], specific_parts[protocol_id])
  else
    cursor:add("record.body", start + length - cursor.offset)
  end
end

-- B.2.5.
local function add_receiver(cursor)
  cursor:add("receiver_id", cursor:add("recvr_id_len"))
end

-- B.2.0.1.
local function add_common_part(cursor, type)
  local protocol_id, _, _, flags, sender_len, recvr_len, records = cursor:add_all(
    "protocol_id", "server_group_id", "unused", "flags", "sender_id_len", "recvr_id_len", "records"
  )
  cursor:add("sender_id", sender_len)
  cursor:add("receiver_id", recvr_len)
  cursor:say(" records=%d", records > 0 and records)
  cursor:say_flags("flags", flags)
  cursor:list("Record", records, type == HELLO and add_receiver or function()
    add_record(cursor, protocol_id)
  end)
end

-- B.3.
local function add_extension(cursor)
  cursor:add("extension.type")
  cursor:add("extension.value", cursor:add("extension.length"))
end

-- B.1.
local function dissect(cursor)
  local _, type, _, _, extensions =
    cursor:add_all("version", "type", "size", "checksum", "extensions")
  cursor:verify_checksum()
  if not cursor:name_message(types, type) then
    return
  elseif type == CA then
    cursor:add("ca_sequence")
  elseif type == HELLO then
    cursor:add_all("hello_interval", "dead_factor", "unused", "family_id")
  end
  add_common_part(cursor, type)
  while extensions > 0 and cursor:left() > 0 do
    cursor:group("Extension", add_extension)
  end
end

return function(kit)
  DissectorTable.get("llc.iana_pid")
    :add(PID_SCSP, kit.protocol("scsp", "Server Cache Synchronization Protocol", fields, dissect))
end
