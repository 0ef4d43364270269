#!/usr/bin/env bash
# Shards, merging them, and repeating a run from its trace.
source "$(dirname "$0")/_tap.sh"
work_with cluster.lua

atmcast run cluster.lua --seeds 2 --no-report --out unbroken
for k in 1 2 3; do
  atmcast run cluster.lua --seeds 2 --shard $k/3 --out part$k
done
is "a shard has every third run, and no report" "$(sql part2 'SELECT run FROM runs' | xargs) $(ls part2)" "2 5 8 trace.db"

atmcast merge --no-report --out whole part3 part1 part2/trace.db
is "merged shards equal an unbroken sweep" "$status $(contents whole)" "0 $(contents unbroken)"

refused "a missing part" "missing: 2/3" merge --out bad part1 part3
refused "a repeated part" "1/3 is repeated" merge --out bad part1 part2 part3 part1
atmcast run cluster.lua --seeds 2 --seed 7 --shard 2/3 --out other_seeds
refused "a part with other seeds" "other_seeds/trace.db is from another sweep" merge --out bad part1 other_seeds part3
atmcast run cluster.lua --seeds 2 --shard 2/4 --out other_split
refused "a part of another split" "one of 4 shards" merge --out bad part1 other_split part3
cp -r part2 unfinished
sql unfinished 'DELETE FROM runs WHERE run = 8'
refused "an unfinished part" "unfinished/trace.db is unfinished" merge --out bad part1 unfinished part3
refused "a folder with no trace" "no such trace" merge --out bad part1 nowhere
mkdir -p sweeps/latest
refused "a study's folder" "did you mean 'sweeps/latest'" merge --out bad part1 sweeps
ok "none of these left a folder" test ! -e bad
refused "a folder with results" "--force" merge --out whole part1 part2 part3

for k in 1 2; do
  atmcast run cluster.lua --set arch=mesh --set members=2 --shard $k/2 --out few$k
done
atmcast merge --no-report --out few few1 few2
is "a shard may be empty" "$status $(sql few 'SELECT count(*) FROM runs')" "0 1"

mkdir study
echo 'return { hosts = 2 }' >study/sizes.lua
echo 'graph [ node [ id 1 label "only" ] ]' >study/net.gml
cat >study/main.lua <<'LUA'
local sim = require "atmcast"
local switch, hosts = sim.topology.load("net.gml")[1], {}
for i = 1, require("sizes").hosts do hosts[i] = sim.host("h" .. i, switch) end
sim.deploy("mesh", { hosts = hosts })
sim.run_for(2)
LUA
atmcast run study/main.lua --seeds 3 --trace summary --no-report --out original
rm -r study
atmcast repeat original --run 2 --trace frames --no-report --out again
is "a run is repeated from the trace alone" "$status $(sql again 'SELECT run, seed, fingerprint FROM runs')" \
  "0 $(sql original 'SELECT run, seed, fingerprint FROM runs WHERE run = 2')"
is "in more detail" "$(sql again 'SELECT count(*) > 0 FROM frames')" 1
sql original "UPDATE runs SET fingerprint = 'other' WHERE run = 3"
atmcast repeat original --no-report --out differing
has "another fingerprint is noticed" "$status $(grep ^Fingerprints <<<"$out")" "1 Fingerprints equal to the original's: 2 of 3"
refused "a run that the sweep lacks" "from 1 to 3" repeat original --run 4
