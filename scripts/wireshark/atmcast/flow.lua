-- The packets of host:send. Their port is RTP's, so only those with atmcast's filler are claimed.
local PORT, STAMP = 5004, 12

local fields = {
  { "sequence", "uint32", "Sequence number" },
  { "sent", "uint64", "Sent at (ps)" },
}

local function dissect(cursor)
  cursor:say("Packet %d", (cursor:add_all("sequence", "sent")))
  cursor:skip(cursor:left())
end

return function(kit)
  local proto = kit.protocol("flow", "atmcast test traffic", fields, dissect)
  proto:register_heuristic("udp", function(tvb, pinfo, tree)
    local is_ours = pinfo.dst_port == PORT and tvb:len() >= STAMP
      and not tvb:raw():find("[^\0]", STAMP + 1)
    return is_ours and proto.dissector:call(tvb, pinfo, tree) > 0
  end)
end
