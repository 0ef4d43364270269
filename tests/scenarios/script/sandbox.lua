-- A scenario reads files and modules beside it, and touches nothing else.
local sim = require "atmcast"

for text, calls in pairs {
  ["may not read the clock"] = { os.time, os.clock, os.date },
  ["may not read the environment"] = { os.getenv },
  ["may not start programs"] = { os.execute, io.popen },
  ["may not write files"] = { os.remove, os.rename, os.tmpname, io.output, io.tmpfile },
  ["may not read standard input"] = { io.read, io.input },
  ["may not load native code"] = { package.loadlib },
  ["may not make bytecode"] = { string.dump },
  ["may not end the program"] = { os.exit },
} do
  for _, call in ipairs(calls) do sim.expect_error(call, text) end
end
for _, mode in ipairs { "w", "a", "r+" } do
  sim.expect_error(function() io.open("unwritten.txt", mode) end, "may not write files")
end
sim.expect_equal(debug, nil)
sim.expect(select(2, load("\27Lua", "chunk", "b")):find("attempt to load a binary chunk"))
sim.expect_equal(load("return x", "chunk", "t", { x = 5 })(), 5)
sim.expect(select(2, io.open("/dev/null")):find("only ordinary files"))

local module = require "_loaded_once"
sim.expect(module.name == "_loaded_once" and module == require "_loaded_once")
sim.expect(dofile("_loaded_once.lua") ~= module)
sim.expect_error(function() require "absent.module" end, "absent/module.lua")

local file = assert(io.open("untidy.gml"))
sim.expect_equal({ file:read("l", 6) }, { "graph [", "  node" })
sim.expect(not file:write("x"))
file:close()
local lines = 0
for _ in io.lines("untidy.gml") do lines = lines + 1 end
sim.expect_equal(lines, 14)
sim.expect_equal(io.open("absent.txt"), nil)
