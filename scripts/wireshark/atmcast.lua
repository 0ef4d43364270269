-- Wireshark dissectors for what atmcast captures:
--
--   wireshark -X lua_script:atmcast.lua 1-h1.pcap
--
-- It needs the folder atmcast/ beside it. The files there only return functions, so it does no harm
-- that Wireshark runs each of them too when they are in a plugin folder.
local folder = debug.getinfo(1, "S").source:match("^@(.-)[^/\\]*$") .. "atmcast/"
local kit = dofile(folder .. "kit.lua")

for _, name in ipairs { "mars", "mcs", "scsp", "hms", "earth", "mroute", "flow" } do
  dofile(folder .. name .. ".lua")(kit)
end
