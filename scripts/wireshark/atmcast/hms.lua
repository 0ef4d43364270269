-- HMS, as docs/hms.md lays it out.
local ETHERTYPE_CONTROL, ETHERTYPE_DATA = 0x88B5, 0x88B6
local RECORD_SERVER, RECORD_GROUP, RECORD_DECLINED = 1, 2, 4

-- In the order of their codes: a name, its parts, and those of its response if it has one.
local welcome, grant = "unit hold", "group server call hold route"
local messages = {
  { "USER-REGISTER", "unit records", welcome },
  { "USER-DEREGISTER", "", "" },
  { "USER-ADDR-CHANGE", "unit records", welcome },
  { "SERVER-REGISTER", "unit term records", welcome },
  { "SERVER-DEREGISTER", "records", "" },
  { "SERVER-ADDR-CHANGE", "unit term records", welcome },
  { "GROUP-REGISTER", "records", "" },
  { "GROUP-DEREGISTER", "records", "" },
  { "MEMBER-REGISTER", "records", "" },
  { "MEMBER-DEREGISTER", "records", "" },
  { "MC-QUERY", "group route", "group server route" },
  { "MC-JOIN", "group user route", grant },
  { "MC-LEAVE", "group user call route", "group route" },
  { "MC-RX-JOIN", "group user route", grant },
  { "MC-SER-JOIN", "group call", "group call" },
  { "MC-SER-LEAVE", "group call", "group call" },
  { "SERVER-HELLO", "hold" },
  { "MC-HELLO", "group call hold" },
  { "ELECTION", "unit candidate hold" },
  { "ELECTED", "unit term candidate hold records" },
}
local types, layouts = {}, {}
for _, message in ipairs(messages) do
  for i = 2, #message do
    types[#types + 1] = message[1] .. (i == 3 and "-RESP" or "")
    layouts[#types] = message[i]
  end
end

local statuses = {
  [0] = "ok", "not_found", "unreachable", "not_registered", "wrong_level", "superseded", "moved",
  "no_session", "refused", "redirected",
}

local control_fields = {
  { "version", "uint8", "Version" },
  { "type", "uint8", "Type", names = types },
  { "status", "uint8", "Status", names = statuses },
  { "flags", "uint8", "Flags", bits = {
    { "own", 0x01, "The sender itself" },
    { "insist", 0x02, "Comes as directed" },
    { "prune", 0x04, "Wants memberships" },
    { "descending", 0x08, "Has been passed down" },
    { "continuing", 0x10, "Has been hearing the session" },
    { "proxy", 0x20, "For another receiver" },
    { "inside", 0x40, "Within the scope" },
  } },
  { "transaction", "uint32", "Transaction" },
  { "length", "uint16", "Length" },
  { "checksum", "uint16", "Checksum", hex = true },
  { "level", "uint8", "Level" },
  { "unit", "uint32", "Unit" },
  { "term", "uint64", "Took office at (ns)" },
  { "priority", "uint16", "Priority" },
  { "parent.level", "uint8", "Parent's level" },
  { "parent.unit", "uint32", "Parent's unit" },
  { "id_length", "uint8", "Length of identifier" },
  { "group", "ip", "Group" },
  { "last", "ip", "Last group" },
  { "scope.highest", "uint8", "Highest level" },
  { "scope.lowest", "uint8", "Lowest level" },
  { "scope.extent", "uint32", "Extent" },
  { "server", "atm", "Server" },
  { "user", "atm", "User" },
  { "user.level", "uint8", "User's level" },
  { "call", "uint32", "Call" },
  { "hold", "uint32", "Hold time (ms)" },
  { "hops", "uint8", "Hops in the route" },
  { "hop.address", "atm", "Address" },
  { "hop.path", "uint32", "Path" },
  { "records", "uint16", "Records" },
  { "record.kind", "uint8", "Kind", names = { "server", "group", "members", "declined" } },
  { "record.serves_any", "uint8", "Serves any group" },
}

local data_fields = {
  { "calls", "uint8", "Calls so far" },
  { "source", "bytes", "Source" },
}

local function add_id(cursor, name)
  return cursor:add(name, cursor:add("id_length"))
end

local function add_group(cursor)
  cursor:say(" %s", add_id(cursor, "group"))
  cursor:add_all("scope.highest", "scope.lowest", "scope.extent")
end

local function add_record(cursor)
  local kind = cursor:add("record.kind")
  if kind == RECORD_SERVER then
    cursor:add_all("level", "unit", "server", "record.serves_any")
  elseif kind == RECORD_GROUP or kind == RECORD_DECLINED then
    add_group(cursor)
  else
    cursor:say(" %s", add_id(cursor, "group"))
    add_id(cursor, "last")
  end
end

local function fixed(...)
  local names = { ... }
  return function(cursor)
    cursor:add_all(table.unpack(names))
  end
end

local parts = {
  unit = fixed("level", "unit"),
  term = fixed("term"),
  candidate = fixed("priority", "parent.level", "parent.unit"),
  group = add_group,
  server = fixed("server"),
  user = fixed("user", "user.level"),
  call = fixed("call"),
  hold = fixed("hold"),
  route = function(cursor)
    cursor:list("Hop", cursor:add("hops"), fixed("hop.address", "hop.path"))
  end,
  records = function(cursor)
    cursor:list("Record", cursor:add("records"), add_record)
  end,
}

local function dissect_control(cursor)
  local _, type, status, flags =
    cursor:add_all("version", "type", "status", "flags", "transaction", "length", "checksum")
  cursor:verify_checksum()
  if cursor:name_message(types, type) then
    for part in layouts[type]:gmatch("%S+") do
      parts[part](cursor)
    end
    cursor:say_flags("flags", flags)
    cursor:say(" (%s)", status > 0 and statuses[status])
  end
end

local function dissect_data(cursor)
  cursor:add("calls")
  cursor:add("source", 7)
  cursor:hand_over()
end

return function(kit)
  local ethertypes = DissectorTable.get("ethertype")
  ethertypes:add(ETHERTYPE_DATA, kit.protocol("hms_data", "HMS data", data_fields, dissect_data))
  ethertypes:add(
    ETHERTYPE_CONTROL,
    kit.protocol("hms", "Hierarchy of multicast servers", control_fields, dissect_control)
  )
end
