-- Draws a sample of mutants for scripts/mutate, evenly from all sites of the files.
--
--   lua5.4 draw_mutants.lua SEED SIZE FOLDER FILE…
--
-- FOLDER/N.c is mutant N's file. In FOLDER/probe-N.c, where N is a file's first mutant, nothing is
-- changed, but each mutant's expression reports that it was reached. It prints a row for each
-- mutant: N, file, line, kind and change, with tabs between them.
package.path = arg[0]:gsub("[^/]*$", "?.lua")
local find_sites = require "mutation_sites"

local seed, size, folder = tonumber(arg[1]), tonumber(arg[2]), arg[3]

---@class Mutant: Site
---@field path string
---@field number integer

---@type table<string, string>
local sources = {}

---@param paths string[]
---@return Mutant[]
local function all_mutants(paths)
  local mutants = {}
  for _, path in ipairs(paths) do
    local file <close> = assert(io.open(path))
    sources[path] = file:read("a")
    for _, site in ipairs(find_sites(path, sources[path])) do
      site.path, site.number = path, #mutants + 1
      mutants[#mutants + 1] = site
    end
  end
  return mutants
end

---@param mutants Mutant[]
---@return Mutant[] sample in the order of the files
local function draw(mutants)
  local sample = {}
  while #sample < size and #mutants > 0 do
    sample[#sample + 1] = table.remove(mutants, math.random(#mutants))
  end
  table.sort(sample, function(a, b) return a.number < b.number end)
  for number, mutant in ipairs(sample) do
    mutant.number = number
  end
  return sample
end

local function write(name, ...)
  local file <close> = assert(io.open(folder .. "/" .. name, "w"))
  assert(file:write(...))
end

-- Expressions nest, so of those that begin together the longest opens first.
---@param mutants Mutant[] all of one file
local function write_probe(mutants)
  local source, before, after = sources[mutants[1].path], {}, {}
  local name = ("probe-%d.c"):format(mutants[1].number)
  table.sort(mutants, function(a, b) return a.last < b.last end)
  for _, mutant in ipairs(mutants) do
    local opening, closing = "(mutant_reached(%d), ", ")"
    if mutant.kind == "call" then -- it may be a macro that is no expression
      opening, closing = "({ mutant_reached(%d); ", "; })"
    end
    before[mutant.first] = opening:format(mutant.number) .. (before[mutant.first] or "")
    after[mutant.last] = (after[mutant.last] or "") .. closing
  end
  write(name, "void mutant_reached(int number);\n", (source:gsub("()(.)", function(at, octet)
    return (before[at] or "") .. octet .. (after[at] or "")
  end)))
end

---@param mutant Mutant
local function write_mutant(mutant)
  local source = sources[mutant.path]
  local change = source:sub(mutant.first, mutant.last) .. " => " .. mutant.replacement
  write(mutant.number .. ".c", source:sub(1, mutant.first - 1), mutant.replacement,
    source:sub(mutant.last + 1))
  print(mutant.number, mutant.path, mutant.line, mutant.kind, (change:gsub("%s+", " ")))
end

math.randomseed(seed)
local mutants = all_mutants { table.unpack(arg, 4) }
local sites = #mutants
local sample, of_file = draw(mutants), {}
io.stderr:write(("Drew %d of %d possible mutants\n"):format(#sample, sites))
for number, mutant in ipairs(sample) do
  write_mutant(mutant)
  of_file[#of_file + 1] = mutant
  if number == #sample or sample[number + 1].path ~= mutant.path then
    write_probe(of_file)
    of_file = {}
  end
end
