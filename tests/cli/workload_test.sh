#!/usr/bin/env bash
# Every architecture meets the same workload, and a sender's file is read and kept as others are.
source "$(dirname "$0")/_tap.sh"
work_with

cat >same.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { arch = sim.sweep { "mesh", "mcs", "hms", "earth" }, cut = sim.sweep { 0, 1 } }
local switches, hosts = sim.topology.line { n = 2 }, {}
for i = 1, 12 do hosts[i] = sim.host("h" .. i, switches[1 + i % 2]) end
local workload = sim.workload { hosts = hosts, groups = 4, stay = 5, senders = 0.5 }
sim.deploy(p.arch, { hosts = hosts, groups = workload.groups })
if p.cut == 1 then sim.at(5, function() sim.fault.cut(hosts[1].link, { duration = 5 }) end) end
local digest = 0
sim.every(0.5, function()
  for _, group in ipairs(workload.groups) do
    for _, host in ipairs(workload:members(group)) do
      digest = (digest * 31 + tonumber(host.name:sub(2))) % 1000003
    end
  end
end)
sim.run_until(20)
print(("met %d %d"):format(digest, sim.metric "sent"))
LUA
atmcast run same.lua --seeds 2 --no-report --out same
is "each of two seeds gives its eight runs the same members and packets" \
  "$(grep '^met [1-9]' <<<"$out" | sort | uniq -c | awk '{ print $1 }' | xargs)" "8 8"

mkdir study
cat >study/play.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { file = "sizes.csv" }
local switch = sim.switch "s"
local hosts = { sim.host("a", switch), sim.host("b", switch) }
local workload = sim.workload {
  hosts = hosts, groups = 1, popularity = 1, senders = 1, start = 5, flow = { trace = p.file },
}
sim.deploy("mesh", { hosts = hosts, groups = workload.groups })
sim.run_until(20)
print("got " .. hosts[1]:received(workload.groups[1]))
LUA
printf 'Größe?\r\n\r\nsize;time\r\n100;3,5\r\n10000;4,5\r\n' | iconv -f UTF-8 -t UTF-16 >study/sizes.csv
printf '3,100\n4,l00\n' >bad.csv
atmcast run study/play.lua --no-report --out played --trace summary
has "a file beside the scenario, as Windows saves it" "$out" "got 3"
atmcast run study/play.lua --no-report --out bad --set file=bad.csv
has "--set starts from the working folder, and a bad row is named" "$out$err" \
  "bad.csv:2: expected a size"
rm -r study
atmcast repeat played --no-report --out again
is "the trace has the file, to make the run again" "$status" 0

cat >bare.lua <<'LUA'
local sim = require "atmcast"
sim.workload { hosts = { sim.host("a", sim.switch "s") }, groups = 1, popularity = 1 }
sim.run_until(5)
LUA
atmcast run bare.lua --no-report --out bare
has "a host with no client is named with the workload" "$out$err" \
  "the workload of bare.lua:2: 'a' has no agent that carries 224.2.0.1"

# shellcheck disable=SC2016 # Markdown's fences
sed -n '/^```lua$/,/^```$/{/^```/!p}' "$root/docs/workloads.md" >manual.lua
atmcast test manual.lua
is "the manual's example holds" "$status" 0
