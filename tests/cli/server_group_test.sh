#!/usr/bin/env bash
# Server groups: one that is not connected ends the run, which no scenario can catch; and the study.
source "$(dirname "$0")/_study.sh"

cat >"$work/apart.lua" <<'LUA'
local sim = require "atmcast"
local p = sim.params { arch = "mesh" }
local apart = { scsp_peers = {} }
sim.deploy(p.arch, { hosts = { sim.host("h", sim.switch "s") }, mars = 2, mis = 2, sync = "scsp",
  options = { mars_server = apart, mis = apart } })
sim.run_for(0)
LUA

for each in mesh:mars:mars_server earth:mis:mis; do
  IFS=: read -r arch host model <<<"$each"
  atmcast run "$work/apart.lua" --set "arch=$arch" --out "$work/$arch" --no-report
  is "$arch: it is refused" "$status" 2
  has "$arch: the error names two servers" "$err$out" \
    "server group 1 is not connected: no 'scsp_peers' lead from ${host}1/$model to ${host}2/$model"
done

# With N servers and L links, a record crosses 2L - N + 1 of them, and is acknowledged on each.
# There is one record a second and N a minute, and each end of a link sends a Hello every 5 s.
study "the study runs" distributed-mars hosts=8 servers=4 fault=crash patience=1min
for each in mesh:6 ring:4 chain:3; do
  links=${each#*:}
  holds "synchronising a ${each%:*} costs what flooding does" "design = 'scsp-${each%:*}'" \
    "abs(sync_messages - 2 * (2 * $links - 3) * (1 + 4 / 60.0) - 2 * $links / 5.0) < 0.3"
done
holds "a lone MARS takes new joins with it" "design = 'one'" "last_join_s IS NULL"
holds "clients reach another server within RFC 2022's four random waits" "design != 'one'" \
  "last_join_s BETWEEN 3 AND 10 + 10 + 10 + 10 + 1 AND members_lost = 0"
holds "a cold backup bears no load" "design = 'backups'" "mars1 > 0 AND mars2 = 0"
