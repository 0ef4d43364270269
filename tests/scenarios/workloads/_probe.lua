-- Hosts whose only agent notes what their applications do.
local sim = require "atmcast"
local switch = sim.switch("s")

---@param name string
---@return atmcast.Host host
---@return { time: number, bytes: integer }[] packets that it has sent
return function(name)
  local host, packets = sim.host(name, switch), {}
  host:add("lua", {
    on_join = function() end,
    on_leave = function() end,
    on_send = function(_, packet) packets[#packets + 1] = { time = sim.now(), bytes = #packet } end,
  })
  return host, packets
end
