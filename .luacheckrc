std = "lua54"
max_line_length = 100
max_comment_line_length = 120 -- an annotation cannot be broken
self = false
-- Scenarios always have these, which Lua 5.4 has dropped.
read_globals = { math = { fields = { "atan2", "cosh", "log10", "pow", "sinh", "tanh" } } }
files["scripts/wireshark"] = {
  std = "lua52",
  read_globals = {
    "base", "expert", "Dissector", "DissectorTable", "Field", "Proto", "ProtoExpert", "ProtoField",
  },
}
