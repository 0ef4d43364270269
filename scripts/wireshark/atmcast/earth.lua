-- EARTH, as docs/earth.md lays it out. RSVP is left to Wireshark's own dissector.
local PID_EARTH = 0x0045

local ops = {
  "EARTH_REQUEST", "EARTH_MULTI", "EARTH_NAK", "EARTH_JOIN", "EARTH_LEAVE", "EARTH_QOS_NOTIFY",
  "EARTH_RELAY", "EARTH_GROUPLIST_REQUEST", "EARTH_GROUPLIST_REPLY",
}
local level_bits = { { "manual", 0x80000000, "An operator's" }, { "number", 0x7FFFFFFF, "Number" } }

local fields = {
  { "version", "uint8", "Version" },
  { "op", "uint8", "Operation", names = ops },
  { "flags", "uint16", "Flags", bits = {
    { "copy", 0x01, "Acknowledgement" },
    { "router", 0x02, "From a router" },
    { "best_effort", 0x04, "Wants no QoS subgroups" },
    { "unchanged", 0x08, "Unchanged" },
    { "more", 0x10, "More follows" },
    { "gateway", 0x20, "The member is the gateway" },
    { "denied", 0x40, "May not send" },
    { "source", 0x80, "For one source" },
  } },
  { "checksum", "uint16", "Checksum", hex = true },
  { "mask_length", "uint8", "Length of subnet mask" },
  { "address_length", "uint8", "Length of group address" },
  { "sequence", "uint32", "Sequence number" },
  { "address", "atm", "ATM address" },
  { "host", "ip", "Host" },
  { "stamp", "uint64", "Stamp" },
  { "cursor", "ip", "Cursor" },
  { "ranges", "uint16", "Ranges" },
  { "levels", "uint16", "Levels" },
  { "members", "uint16", "Members" },
  { "packet_length", "uint16", "Length of relayed packet" },
  { "group", "ip", "Group" },
  { "source", "ip", "Source" },
  { "range.length", "uint32", "Length of addresses" },
  { "range.min", "ip", "Lowest group" },
  { "range.max", "ip", "Highest group" },
  { "level", "uint32", "Level", bits = level_bits },
  { "level.service", "uint16", "Service", names = { [0] = "UBR", "CBR", "VBR" } },
  { "level.flags", "uint16", "Flags",
    bits = { { "tagging", 0x01, "Tagging" }, { "layer", 0x02, "Layer" },
      { "overflow_on_demand", 0x04, "Overflow VC on demand" },
      { "overflow_at_once", 0x08, "Overflow VC at once" } } },
  { "level.pcr", "uint32", "Peak cell rate" },
  { "level.scr", "uint32", "Sustainable cell rate" },
  { "level.mbs", "uint32", "Maximum burst size" },
  { "member.address", "atm", "ATM address" },
  { "member.host", "ip", "Host" },
  { "member.level", "uint32", "Level", bits = level_bits },
  { "member.flags", "uint32", "Flags", bits = {
    { "pending", 0x01, "Pending" },
    { "failed", 0x02, "Failed" },
    { "kept", 0x04, "Keeps an earlier level" },
    { "temporary", 0x08, "Not for want of capacity" },
    { "router", 0x10, "Is a router" },
  } },
}

local function add_range(cursor)
  local length = cursor:add("range.length")
  local min, max = cursor:add("range.min", length), cursor:add("range.max", length)
  cursor:say(" %s", min)
  cursor:say("-%s", max ~= min and max)
end

local function add_level(cursor)
  cursor:add_all("level", "level.service", "level.flags", "level.pcr", "level.scr", "level.mbs")
end

local function add_member(cursor)
  cursor:add("member.address")
  cursor:add("member.host", 4)
  cursor:add_all("member.level", "member.flags")
end

local function dissect(cursor)
  local _, op = cursor:add_all("version", "op")
  cursor:verify_checksum()
  if not cursor:name_message(ops, op) then
    return
  end
  local flags, _, _, address_length =
    cursor:add_all("flags", "checksum", "mask_length", "address_length", "sequence", "address")
  cursor:add("host", 4)
  cursor:add("stamp")
  cursor:add("cursor", 4)
  local ranges, levels, members, packet_length =
    cursor:add_all("ranges", "levels", "members", "packet_length")
  cursor:say(" %s", cursor:add("group", address_length))
  cursor:add("source", address_length)
  cursor:list("Range", ranges, add_range)
  cursor:list("Level", levels, add_level)
  cursor:list("Member", members, add_member)
  cursor:say(" members=%d", members > 0 and members)
  cursor:say_flags("flags", flags)
  if packet_length > 0 then
    cursor:say("%s", ": ")
    cursor.pinfo.cols.info:fence()
    cursor:hand_over()
  end
end

return function(kit)
  DissectorTable.get("llc.iana_pid")
    :add(PID_EARTH, kit.protocol("earth", "EARTH multicast address resolution", fields, dissect))
end
