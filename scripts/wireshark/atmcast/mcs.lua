-- The HELLO among multicast servers (RFC 2149 §5.3). The code point and the unit are atmcast's.
local PID_HELLO, TYPE_HELLO, ELECTED = 0x0042, 5, 1

local types = { [TYPE_HELLO] = "HELLO" }
local fields = {
  { "sender_len", "uint8", "Sender length" },
  { "recvr_len", "uint8", "Receiver length" },
  { "code", "uint8", "State and type", bits = {
    { "state", 0xF0, "State", names = { [0] = "No-Op", [ELECTED] = "Elected" } },
    { "type", 0x0F, "Type", names = types },
  } },
  { "unit", "uint8", "Unit of the interval", names = { [0] = "seconds", "milliseconds" } },
  { "hello_interval", "uint16", "HelloInterval" },
  { "dead_factor", "uint16", "DeadFactor" },
  { "group", "ip", "Group" },
  { "sender", "atm", "Sender" },
  { "receiver", "atm", "Receiver" },
}

local function dissect(cursor)
  local sender_len, recvr_len, code = cursor:add_all("sender_len", "recvr_len", "code")
  if cursor:name_message(types, code % 16) then
    cursor:add_all("unit", "hello_interval", "dead_factor")
    cursor:say(" %s", cursor:add("group", 4))
    cursor:say(" %s", math.floor(code / 16) == ELECTED and "elected")
    cursor:add("sender", sender_len)
    cursor:add("receiver", recvr_len)
  end
end

return function(kit)
  DissectorTable.get("llc.iana_pid")
    :add(PID_HELLO, kit.protocol("mcs", "Multicast server HELLO", fields, dissect))
end
