-- What the dissectors share: fields by their short names, and a cursor that adds them in turn.
-- Wireshark has Lua 5.2 or 5.4, so there are no bit operators here.
local kit = {}

---@class wireshark.Field
---@field [1] string its name after the protocol's
---@field [2] string a ProtoField type such as "uint16"; or "ip", or "atm" for an ATM address
---@field [3] string its label
---@field names? table<integer, string> of its values
---@field hex? boolean
---@field bits? { [1]: string, [2]: integer, [3]: string, names: table? }[] name, mask and label

---@class wireshark.Cursor
---@field tvb userdata
---@field pinfo userdata
---@field tree userdata
---@field offset integer
---@field protocol table
local Cursor = {}
Cursor.__index = Cursor

local lengths = { uint8 = 1, uint16 = 2, uint24 = 3, uint32 = 4, int32 = 4, uint64 = 8, atm = 20 }
local cut_short = {}

-- Fields

-- Only a mask of one bit divides 2^32.
local function is_flag(bits)
  return 2 ^ 32 % bits[2] == 0
end

local function declare_bits(made, name, field)
  for _, bits in ipairs(field.bits or {}) do
    local short, mask, label = field[1] .. "." .. bits[1], bits[2], bits[3]
    local filter = name .. "." .. short
    made[short] = is_flag(bits) and ProtoField.bool(filter, label, 8 * lengths[field[2]], nil, mask)
      or ProtoField[field[2]](filter, label, base.DEC, bits.names, mask)
  end
end

local function declare(made, name, field)
  local short, kind, label = field[1], field[2], field[3]
  local filter = name .. "." .. short
  if kind == "ip" then
    made[short] = ProtoField.ipv4(filter, label)
    made[short .. ".ipv6"] = ProtoField.ipv6(filter .. ".ipv6", label)
    made[short .. ".other"] = ProtoField.bytes(filter .. ".other", label)
  elseif kind == "atm" or kind == "bytes" then
    made[short] = ProtoField.bytes(filter, label)
  else
    local display = (field.hex or field.bits and not field.names) and base.HEX or base.DEC
    made[short] = ProtoField[kind](filter, label, display, field.names)
  end
  declare_bits(made, name, field)
end

-- The cursor

---Moves past these octets, and returns them as a TvbRange. If they are missing, the dissection ends.
---@param length integer
---@return userdata
function Cursor:skip(length)
  if length < 0 or length > self:left() then
    error(cut_short)
  end
  self.offset = self.offset + length
  return self.tvb(self.offset - length, length)
end

---@return integer
function Cursor:left()
  return self.tvb:len() - self.offset
end

---Adds the next field. One of length 0 is left out.
---@param name string
---@param length? integer by default that of its type
---@return any value a number, or an IP address as text
function Cursor:add(name, length)
  local field, fields = self.protocol.fields[name], self.protocol.made
  length = length or lengths[field[2]]
  if length == 0 then
    return nil
  end
  local range = self:skip(length)
  if field[2] == "ip" then
    local ending = ({ [4] = "", [16] = ".ipv6" })[length] or ".other"
    self.tree:add(fields[name .. ending], range)
    return tostring(length == 4 and range:ipv4() or length == 16 and range:ipv6() or range:bytes())
  end
  local item = self.tree:add(fields[name], range)
  for _, bits in ipairs(field.bits or {}) do
    item:add(fields[name .. "." .. bits[1]], range)
  end
  return length <= 4 and range:uint() or nil
end

---Adds fields of fixed length, and returns their values.
---@param ... string
---@return any ...
function Cursor:add_all(...)
  local values = {}
  for i, name in ipairs { ... } do
    values[i] = self:add(name)
  end
  return table.unpack(values, 1, select("#", ...))
end

---Puts all that `dissect` adds under a heading.
---@param label string
---@param dissect fun(cursor: wireshark.Cursor)
function Cursor:group(label, dissect)
  local outer, start = self.tree, self.offset
  self.tree = outer:add(self:left() > 0 and self.tvb(start, 1) or self:skip(1), label)
  dissect(self)
  self.tree:set_len(self.offset - start)
  self.tree = outer
end

---Numbered groups.
---@param label string
---@param count integer
---@param dissect fun(cursor: wireshark.Cursor)
function Cursor:list(label, count, dissect)
  for i = 1, count do
    self:group(label .. " " .. i, dissect)
  end
end

---Appends to the Info column, unless a value is nil.
---@param format string
---@param value any
function Cursor:say(format, value)
  if value then
    self.pinfo.cols.info:append(format:format(value))
  end
end

---Says the names of those of a field's flags that are set.
---@param name string
---@param value integer
function Cursor:say_flags(name, value)
  for _, bits in ipairs(self.protocol.fields[name].bits) do
    self:say(" %s", is_flag(bits) and value % (2 * bits[2]) >= bits[2] and bits[1])
  end
end

---Starts the Info column with the message's name, as the trace has it. False if it has none.
---@param names table<integer, string>
---@param code integer
---@return boolean
function Cursor:name_message(names, code)
  self.pinfo.cols.info = names[code] or ("Unknown message " .. code)
  if not names[code] then
    self.tree:add_proto_expert_info(self.protocol.unknown)
    self.offset = self.tvb:len()
  end
  return names[code] ~= nil
end

---Checks the Internet checksum of the whole message.
---@param pseudo_header? string an even number of octets that it covers too
function Cursor:verify_checksum(pseudo_header)
  local octets, sum = (pseudo_header or "") .. self.tvb:raw() .. "\0", 0
  for i = 1, #octets - 1, 2 do
    local high, low = octets:byte(i, i + 1)
    sum = sum + 256 * high + low
  end
  if sum % 0xFFFF ~= 0 then
    self.tree:add_proto_expert_info(self.protocol.bad_checksum)
  end
end

---Leaves the rest of the message to Wireshark's own dissectors.
---@param ethertype? integer by default it is an IP packet of either version
function Cursor:hand_over(ethertype)
  local rest = self:skip(math.max(self:left(), 1)):tvb()
  local dissector = ethertype and DissectorTable.get("ethertype"):get_dissector(ethertype)
  self.tree:set_len(self.offset - rest:len())
  dissector = dissector or Dissector.get(ethertype and "data" or "raw_ip")
  -- One that meets a malformed packet has marked it so before it raises an error.
  pcall(dissector.call, dissector, rest, self.pinfo, self.root)
end

-- Protocols

local function add_expert(protocol, name, short, text, group, severity)
  protocol[short] = ProtoExpert.new(name .. "." .. short, text, group, severity)
  return protocol[short]
end

local function run(cursor, dissect)
  local ended, trouble = pcall(dissect, cursor)
  if not ended and trouble ~= cut_short then
    error(trouble, 0)
  elseif not ended or cursor:left() > 0 then
    cursor.tree:add_proto_expert_info(cursor.protocol.bad_length)
    cursor:say(" %s", "[Malformed]")
  end
end

---Makes a protocol, whose messages `dissect` reads to their end.
---@param name string as in display filters
---@param title string
---@param fields wireshark.Field[]
---@param dissect fun(cursor: wireshark.Cursor)
---@return userdata proto
function kit.protocol(name, title, fields, dissect)
  local proto, protocol = Proto(name, title), { fields = {}, made = {} }
  for _, field in ipairs(fields) do
    protocol.fields[field[1]] = field
    declare(protocol.made, name, field)
  end
  proto.fields = protocol.made

  local groups, levels = expert.group, expert.severity
  proto.experts = {
    add_expert(protocol, name, "bad_length", "Wrong length", groups.MALFORMED, levels.ERROR),
    add_expert(protocol, name, "bad_checksum", "Wrong checksum", groups.CHECKSUM, levels.ERROR),
    add_expert(protocol, name, "unknown", "Unknown message type", groups.UNDECODED, levels.WARN),
  }

  function proto.dissector(tvb, pinfo, root)
    local cursor = { tvb = tvb, pinfo = pinfo, root = root, offset = 0, protocol = protocol }
    cursor.tree = root:add(proto, tvb())
    pinfo.cols.protocol = name:upper()
    pinfo.cols.info = ""
    run(setmetatable(cursor, Cursor), dissect)
    return tvb:len()
  end
  return proto
end

return kit
