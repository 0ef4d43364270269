#!/usr/bin/env bash
# A server group that is not connected ends the run at its start, which no scenario can catch.
source "$(dirname "$0")/_tap.sh"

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
