-- Finds the places in a C file where scripts/mutate may make a small change. It reads tokens and
-- not a syntax tree, and so relies on the project's layout, which clang-format keeps.

---@class Token
---@field text string
---@field first integer its first octet in the file
---@field last integer
---@field line integer
---@field partner? integer of a bracket, the index of the one that matches it

---@class Site an expression, and what a mutant has in its place
---@field first integer
---@field last integer
---@field line integer
---@field kind string
---@field replacement string

---@param words string
---@return table<string, true>
local function set_of(words)
  local set = {}
  for word in words:gmatch("%S+") do
    set[word] = true
  end
  return set
end

-- Left alone: files and functions that judge or display, and statements that assert, note a step
-- for the trace, free memory (a leak is for ASan to find) or must be constant.
local spared_files = set_of("main.c invariants.c outages.c check.c decoder.c")
local spared_functions = {
  "const World %*.*GError",
  "scsp_check_",
  "settling_time%(",
  "value_set%(",
  "value_append%(",
  "g_string_append",
}
local spared_statements = {
  "^g_assert", "^ASSERT_", "^G_STATIC_ASSERT", "^static ", "^enum ", "^[%w_]+ [%w_]+%b[] = {",
  "^[%w_]*note%(", "^g_free%(", "^g_[%w_]*_unref%(", "^g_[%w_]*_destroy%(", "^g_[%w_]*_free%(",
  "^g_clear_pointer%(.*, g_[%w_]*%);",
}

local swaps = {
  ["=="] = { "!=" }, ["!="] = { "==" }, ["<"] = { ">=", "<=" }, [">"] = { "<=", ">=" },
  ["<="] = { ">", "<" }, [">="] = { "<", ">" }, ["+"] = { "-" }, ["-"] = { "+" },
}
local assignments = set_of("= += -= *= /= |= &= ^= ++ --")
local ends_operand = set_of("( [ { } ] ) , ; ? : && || return case = += -= *= /= |= &= ^=")
local keywords = set_of("if for while switch return else do case default goto break continue")
local opens, closes = set_of("( [ {"), set_of(") ] }")

local lexemes = {
  "^[%w_]+", "^%->", "^<<=?", "^>>=?", "^&&", "^||", "^%+%+", "^%-%-", "^[-+*/|&^<>=!]=", "^.",
}

---@return integer? last of the blank, comment or directive that starts here, if one does
local function end_of_blank(source, at)
  if source:find("^#", at) then
    return (source:find("[^\\]\n", at))
  end
  return select(2, source:find("^%s+", at)) or select(2, source:find("^/%*.-%*/", at))
    or select(2, source:find("^//[^\n]*", at))
end

---@return integer
local function end_of_token(source, at)
  local quote = source:match("^[\"']", at)
  if quote then
    repeat
      at = at + (source:sub(at, at) == "\\" and 2 or 1)
    until source:sub(at, at) == quote
    return at
  end
  for _, lexeme in ipairs(lexemes) do
    local _, last = source:find(lexeme, at)
    if last then
      return last
    end
  end
end

---@param source string
---@return Token[]
local function tokenize(source)
  local tokens, unclosed, at, line = {}, {}, 1, 1
  while at <= #source do
    local blank = end_of_blank(source, at)
    local last = blank or end_of_token(source, at)
    local text = source:sub(at, last)
    if not blank then
      tokens[#tokens + 1] = { text = text, first = at, last = last, line = line }
    end
    if opens[text] then
      unclosed[#unclosed + 1] = #tokens
    elseif closes[text] then
      local opener = table.remove(unclosed)
      tokens[opener].partner, tokens[#tokens].partner = #tokens, opener
    end
    at, line = last + 1, line + select(2, text:gsub("\n", ""))
  end
  return tokens
end

---@param text string
---@param patterns string[]
local function matches_any(text, patterns)
  for _, pattern in ipairs(patterns) do
    if text:find(pattern) then
      return true
    end
  end
  return false
end

---@class Finder
---@field source string
---@field tokens Token[]
---@field sites Site[]
local Finder = {}
Finder.__index = Finder

function Finder:text(from, to)
  return self.source:sub(self.tokens[from].first, self.tokens[to].last)
end

function Finder:add(kind, from, to, replacement)
  local first, last = self.tokens[from], self.tokens[to]
  self.sites[#self.sites + 1] = {
    kind = kind, replacement = replacement,
    first = first.first, last = last.last, line = first.line,
  }
end

-- The last token, going by `step` from `at` and over brackets, before one of `stops`.
---@param step 1|-1
function Finder:extent(at, step, stops)
  local entering = step > 0 and opens or closes
  while true do
    local token = self.tokens[at + step]
    if entering[token.text] and not (token.text == "}" and step < 0) then
      at = token.partner
    elseif stops[token.text] then
      return at
    else
      at = at + step
    end
  end
end

function Finder:swap_operator(at)
  local operator, before = self.tokens[at].text, self.tokens[at - 1].text
  if keywords[before] or not before:find("[%w_)%]]$") then
    return -- a sign
  end
  local from, to = self:extent(at, -1, ends_operand), self:extent(at, 1, ends_operand)
  local others = swaps[operator]
  self:add(operator:find("[-+]") and "arithmetic" or "comparison", from, to, ("%s %s %s"):format(
    self:text(from, at - 1), others[math.random(#others)], self:text(at + 1, to)))
end

-- One side of && or || no longer counts.
function Finder:drop_operand(at)
  local step = math.random(2) == 1 and -1 or 1
  local near, far = at + step, self:extent(at, step, ends_operand)
  local neutral = self.tokens[at].text == "&&" and "true" or "false"
  self:add("operand", math.min(near, far), math.max(near, far), neutral)
end

function Finder:change_expressions(from, to)
  for at = from, to do
    local text = self.tokens[at].text
    if swaps[text] then
      self:swap_operator(at)
    elseif text == "&&" or text == "||" then
      self:drop_operand(at)
    elseif text == "true" or text == "false" then
      self:add("constant", at, at, text == "true" and "false" or "true")
    end
  end
end

-- A condition that has no operator to change is negated.
function Finder:change_condition(from, to)
  local before = #self.sites
  self:change_expressions(from, to)
  if #self.sites == before then
    self:add("condition", from, to, "!(" .. self:text(from, to) .. ")")
  end
end

-- Stores to local variables stay, since what follows would read an undefined value.
function Finder:drop_statement(from, to)
  local first, second = self.tokens[from], self.tokens[from + 1]
  if keywords[first.text] then
    return
  elseif second.text == "(" and second.partner == to then
    self:add("call", from, to, "(void)0")
  elseif first.text == "*" or second.text == "->" or second.text == "." then
    local after = self.tokens[self:extent(from, 1, ends_operand) + 1].text
    local is_store = assignments[after] or assignments[self.tokens[to].text]
    self:add(is_store and "store" or "call", from, to, "(void)0")
  end
end

local semicolon, colon = set_of(";"), set_of(":")

---@return integer last the last token of the statement, or of its head if it has a body
function Finder:statement(at)
  local text, following = self.tokens[at].text, self.tokens[at + 1]
  if text == "{" or text == "}" or text == "else" or text == "do" or text == ";" then
    return at
  elseif text == "case" or text == "default" then
    return self:extent(at, 1, colon) + 1
  elseif text == "if" then
    self:change_condition(at + 2, following.partner - 1)
    return following.partner
  elseif text == "for" or text == "while" or text == "switch" or text:find("FOR_?EACH") then
    self:change_expressions(at + 2, following.partner - 1)
    return following.partner
  end
  local last = self:extent(at, 1, semicolon)
  if not matches_any(self:text(at, last + 1), spared_statements) then
    self:drop_statement(at, last)
    self:change_expressions(at, last)
  end
  return last + 1
end

-- Where an operator can change in two ways, math.random chooses.
---@param path string
---@param source string
---@return Site[]
return function(path, source)
  if spared_files[path:match("[^/]*$")] then
    return {}
  end
  local tokens = tokenize(source)
  local finder = setmetatable({ source = source, tokens = tokens, sites = {} }, Finder)
  local head = 1
  for index, token in ipairs(tokens) do
    local begins_line = source:sub(token.first - 1, token.first - 1) == "\n"
    if begins_line and token.text:find("^%a") then
      head = index
    elseif begins_line and token.text == "{"
      and not matches_any(finder:text(head, token.partner), spared_functions) then
      local at = index
      while at < token.partner do
        at = finder:statement(at) + 1
      end
    end
  end
  return finder.sites
end
