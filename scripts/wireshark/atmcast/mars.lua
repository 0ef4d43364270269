-- RFC 2022: control messages, with mar$NAME as mars.NAME, and Type #1 and #2 data.
local PID_TYPE_1, PID_CONTROL, PID_TYPE_2 = 0x0001, 0x0003, 0x0004
local LONG_FORM = 0x80

-- §11.
local ops = {
  "MARS_REQUEST", "MARS_MULTI", "MARS_MSERV", "MARS_JOIN", "MARS_LEAVE", "MARS_NAK", "MARS_UNSERV",
  "MARS_SJOIN", "MARS_SLEAVE", "MARS_GROUPLIST_REQUEST", "MARS_GROUPLIST_REPLY",
  "MARS_REDIRECT_MAP", "MARS_MIGRATE",
}
local protocols = { [LONG_FORM] = "SNAP", [0x0800] = "IPv4", [0x86DD] = "IPv6" }
local type_and_length = { { "e164", 0x40, "Native E.164" }, { "length", 0x3F, "Length" } }

local control_fields = {
  { "afn", "uint16", "Address family", hex = true },
  { "pro.type", "uint16", "Protocol type", hex = true, names = protocols },
  { "pro.snap", "bytes", "SNAP extension" },
  { "hdrrsv", "uint24", "Reserved" },
  { "chksum", "uint16", "Checksum", hex = true },
  { "extoff", "uint16", "Extensions offset" },
  { "op", "uint16", "Operation", names = ops,
    bits = { { "version", 0xFF00, "Version" }, { "type", 0x00FF, "Type", names = ops } } },
  { "shtl", "uint8", "Type and length of source ATM number", bits = type_and_length },
  { "sstl", "uint8", "Type and length of source ATM subaddress", bits = type_and_length },
  { "thtl", "uint8", "Type and length of target ATM number", bits = type_and_length },
  { "tstl", "uint8", "Type and length of target ATM subaddress", bits = type_and_length },
  { "spln", "uint8", "Length of source protocol address" },
  { "tpln", "uint8", "Length of group address" },
  { "pad", "bytes", "Padding" },
  { "resv", "uint16", "Reserved" },
  { "tnum", "uint16", "Number of addresses" },
  { "pnum", "uint16", "Number of pairs" },
  { "seqxy", "uint16", "Part", bits = { { "x", 0x8000, "Last" }, { "y", 0x7FFF, "Number" } } },
  { "redirf", "uint8", "Redirect flags", bits = { { "hard", 0x80, "Hard" } } },
  { "flags", "uint16", "Flags", bits = {
    { "layer3grp", 0x8000, "For a layer 3 group" },
    { "copy", 0x4000, "Copy" },
    { "register", 0x2000, "Register" },
    { "punched", 0x1000, "Punched" },
    { "sequence", 0x00FF, "Sequence" },
  } },
  { "cmi", "uint16", "Cluster member ID" },
  { "msn", "uint32", "MARS sequence number" },
  { "sha", "atm", "Source ATM number" },
  { "ssa", "atm", "Source ATM subaddress" },
  { "spa", "ip", "Source protocol address" },
  { "tpa", "ip", "Group" },
  { "tha", "atm", "Target ATM number" },
  { "tsa", "atm", "Target ATM subaddress" },
  { "min", "ip", "Lowest group" },
  { "max", "ip", "Highest group" },
  { "mgrp", "ip", "Group" },
  { "tlv.type", "uint16", "Type", bits = {
    { "x", 0xC000, "If unknown", names = { [0] = "skip", "drop", "drop with error", "skip" } },
    { "y", 0x3FFF, "Number" },
  } },
  { "tlv.length", "uint16", "Length" },
  { "tlv.value", "bytes", "Value" },
}

local data_fields = {
  { "cmi", "uint16", "Cluster member ID" },
  { "source", "bytes", "Source ID" },
  { "pro", "uint16", "Protocol type", hex = true, names = protocols },
  { "snap", "bytes", "SNAP extension" },
}

local function add_address(cursor, number, subaddress, form)
  cursor:add(number, form[1] % 0x40)
  cursor:add(subaddress, form[2] % 0x40)
end

local function add_targets(cursor, count, form)
  cursor:say(" targets=%d", count)
  cursor:list("Target", count, function()
    add_address(cursor, "tha", "tsa", form)
  end)
end

-- Each adds what follows the fixed header. `source` is the form of the source's ATM address.
local bodies = {}

-- §5.1.2.
function bodies.MARS_REQUEST(cursor, source)
  local spln, thtl, tstl, tpln = cursor:add_all("spln", "thtl", "tstl", "tpln")
  cursor:add("pad", 8)
  add_address(cursor, "sha", "ssa", source)
  cursor:add("spa", spln)
  cursor:say(" %s", cursor:add("tpa", tpln))
  add_address(cursor, "tha", "tsa", { thtl, tstl })
end
bodies.MARS_NAK = bodies.MARS_REQUEST

local function add_group_and_targets(cursor, source, after_tnum)
  local spln, thtl, tstl, tpln, tnum =
    cursor:add_all("spln", "thtl", "tstl", "tpln", "tnum", after_tnum, "msn")
  add_address(cursor, "sha", "ssa", source)
  cursor:add("spa", spln)
  cursor:say(" %s", cursor:add("tpa", tpln))
  add_targets(cursor, tnum, { thtl, tstl })
end

function bodies.MARS_MULTI(cursor, source)
  add_group_and_targets(cursor, source, "seqxy")
end

-- §5.1.6.
function bodies.MARS_MIGRATE(cursor, source)
  add_group_and_targets(cursor, source, "resv")
end

-- §5.3.
function bodies.MARS_GROUPLIST_REPLY(cursor, source)
  local spln, _, _, tpln, tnum =
    cursor:add_all("spln", "thtl", "tstl", "tpln", "tnum", "seqxy", "msn")
  add_address(cursor, "sha", "ssa", source)
  cursor:add("spa", spln)
  cursor:say(" groups=%d", tnum)
  for _ = 1, tnum do
    cursor:add("mgrp", tpln)
  end
end

-- §5.4.3.
function bodies.MARS_REDIRECT_MAP(cursor, source)
  local _, thtl, tstl, redirf, tnum =
    cursor:add_all("spln", "thtl", "tstl", "redirf", "tnum", "seqxy", "msn")
  add_address(cursor, "sha", "ssa", source)
  add_targets(cursor, tnum, { thtl, tstl })
  cursor:say_flags("redirf", redirf)
end

-- §5.2.1, for all the other messages.
local function add_pairs(cursor, source)
  local spln, tpln, pnum, flags = cursor:add_all("spln", "tpln", "pnum", "flags", "cmi", "msn")
  add_address(cursor, "sha", "ssa", source)
  cursor:add("spa", spln)
  cursor:list("Pair", pnum, function()
    local min, max = cursor:add("min", tpln), cursor:add("max", tpln)
    cursor:say(" %s", min)
    cursor:say("-%s", max ~= min and max)
  end)
  cursor:say_flags("flags", flags)
end

-- §10.
local function add_extensions(cursor, extoff)
  local has_ended = false
  cursor:add("pad", extoff - extoff % 4 - cursor.offset)
  while not has_ended do
    cursor:group("TLV", function()
      local type, length = cursor:add_all("tlv.type", "tlv.length")
      cursor:add("tlv.value", length)
      cursor:add("pad", -length % 4)
      has_ended = type % 0x4000 == 0
    end)
  end
end

-- §4.3.
local function dissect_control(cursor)
  cursor:add_all("afn", "pro.type")
  cursor:add("pro.snap", 5)
  local _, chksum, extoff, op = cursor:add_all("hdrrsv", "chksum", "extoff", "op")
  if chksum ~= 0 then
    cursor:verify_checksum()
  end
  if not cursor:name_message(ops, op) then
    return
  end
  local add_body = bodies[ops[op]] or add_pairs
  add_body(cursor, { cursor:add_all("shtl", "sstl") })
  if extoff >= 4 then
    add_extensions(cursor, extoff)
  else
    cursor:add("pad", math.min(cursor:left(), -cursor.offset % 4))
  end
end

-- §5.5.
local function dissect_data(cursor)
  local is_type_1 = cursor.pinfo.match_uint == PID_TYPE_1
  cursor.tree:append_text(is_type_1 and ", Type #1" or ", Type #2")
  cursor:add(is_type_1 and "cmi" or "source", is_type_1 and 2 or 8)
  local pro = cursor:add("pro")
  if pro == LONG_FORM then
    cursor:add("snap", 5)
    local snap = cursor.tvb(cursor.offset - 5, 5)
    pro = snap(0, 3):uint() == 0 and snap(3, 2):uint() or pro
  end
  cursor:skip(-cursor.offset % 4)
  cursor:hand_over(pro)
end

return function(kit)
  local pids = DissectorTable.get("llc.iana_pid")
  local data = kit.protocol("mars_data", "MARS data", data_fields, dissect_data)
  pids:add(PID_TYPE_1, data)
  pids:add(PID_TYPE_2, data)
  pids:add(
    PID_CONTROL,
    kit.protocol("mars", "Multicast Address Resolution Server", control_fields, dissect_control)
  )
end
