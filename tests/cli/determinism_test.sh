#!/usr/bin/env bash
# Results do not depend on the process, the workers or the trace level.
source "$(dirname "$0")/_tap.sh"
work_with cluster.lua
echo 'print(sim.fingerprint())' >>cluster.lua

processes=20
is_sanitized && processes=2
for ((i = 0; i < processes; i++)); do
  "$ATMCAST" test cluster.lua --set arch=mcs --set members=3
done | grep -oE '[0-9a-f]{16}$' >all
is "$processes processes give one fingerprint" "$(wc -l <all) $(sort -u all | wc -l)" "$processes 1"

atmcast run cluster.lua --seeds 2 -j 1 --no-report --out one
printed=${out/one/two}
atmcast run cluster.lua --seeds 2 -j 2 --no-report --out two
is "-j changes no row" "$(contents two)" "$(contents one)"
is "and no output" "$out" "$printed"
is "each run has a fingerprint of its own" "$(sql one 'SELECT count(DISTINCT fingerprint) FROM runs')" 8
is "a run is the same alone as in a sweep" "$(sql one 'SELECT fingerprint FROM runs WHERE run = 7')" "$(head -1 all)"

for level in summary frames cells; do
  atmcast run cluster.lua --seeds 2 --trace $level --no-report --out $level
  is "--trace $level changes no fingerprint or metric" "$(sql $level 'SELECT * FROM results')" "$(sql one 'SELECT * FROM results')"
done
