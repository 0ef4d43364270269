std = "lua54"
max_line_length = 100
max_comment_line_length = 120 -- an annotation cannot be broken
self = false
read_globals = { math = { fields = { "pow" } } } -- scenarios always have it
files["scripts/wireshark"] = {
  std = "lua52",
  read_globals = {
    "base", "expert", "Dissector", "DissectorTable", "Proto", "ProtoExpert", "ProtoField",
  },
}
