#!/usr/bin/env bash
# A scenario's files: where its paths start, how they may be saved, and the manual's examples.
source "$(dirname "$0")/_tap.sh"
work_with

# check NAME EXPECTED ARGUMENT…: what atmcast writes contains EXPECTED.
check() { has "$1" "$("$ATMCAST" "${@:3}" 2>&1)" "$2"; }

mkdir "a folder" data
echo "beside the scenario" >"a folder/place.txt"
echo "in the working folder" | tee place.txt >data/place.txt
cat >"a folder/paths.lua" <<'LUA'
local p = require("atmcast").params { file = "place.txt", folder = "." }
print("file " .. io.open(p.file):read("l"))
print("folder " .. io.open(p.folder .. "/place.txt"):read("l"))
LUA
run=(run "a folder/paths.lua" --no-report --out out --force)
check "a default starts from the scenario" "file beside the scenario" "${run[@]}"
check "--set starts from the working folder" "file in the working" "${run[@]}" --set file=place.txt
check "so does a path under a folder" "folder in the working" "${run[@]}" --set folder=data

cat >clean.lua <<'LUA'
local sim = require "atmcast"
sim.expect_equal(sim.switch("Zürich").name .. [[

]], "Z\u{FC}rich\n")
error("line five")
LUA
printf '\xef\xbb\xbf' | cat - clean.lua >bom.lua
sed 's/$/\r/' clean.lua >crlf.lua
iconv -f UTF-8 -t UTF-16 crlf.lua >utf16.lua
iconv -f UTF-8 -t LATIN1 clean.lua >latin1.lua
for form in bom crlf utf16 latin1; do
  check "$form reads as a clean file" "$form.lua"$'\n'"# $form.lua:5: line five" test "$form.lua"
done

printf '\033LuaT\0\031\223\r\n' >bytecode.lua
check "bytecode is refused" "this is Lua bytecode" test bytecode.lua

: >empty.lua
refused "an empty scenario is refused" "empty.lua:1: the file is empty" run empty.lua --out unused

mkdir examples
awk '/^```/ { file = "" }
     file { print > file }
     /^```lua/ { file = "examples/" ++number ".lua" }' "$root"/docs/{scenarios,expectations,routers}.md
check "the manual's examples hold" " passed, 0 failed" test examples
