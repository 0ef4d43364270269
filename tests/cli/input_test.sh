#!/usr/bin/env bash
# Bad input gets status 2 and one message, and harms no earlier results.
source "$(dirname "$0")/_tap.sh"
work_with numbers.lua

refused "an unknown command" "did you mean 'run'?" rnu
refused "an unknown option" "did you mean '--trace'?" run numbers.lua --tarce cells
refused "an option with no value" "--out needs a value" run numbers.lua --out --force
refused "an option given twice" "--seed is given twice" run numbers.lua --seed 1 --seed 2
refused "no scenario" "needs SCENARIO" run
refused "two scenarios" "unexpected argument 'other.lua'" run numbers.lua other.lua
refused "a missing file" "absent.lua" run absent.lua
refused "a misspelt bundled scenario" "did you mean 'compare'?" run comapre
refused "an unknown parameter" "did you mean 'kind'?" run numbers.lua --set knid=low
refused "text for a number" "expected a number, got 'x'" run numbers.lua --set failing_seed=x
refused "an unknown level" "did you mean 'cells'?" run numbers.lua --trace cell
echo 'require("atmcast").metric("failover")' >part.lua
refused "a part of several names" "did you mean 'failover_s'?" run part.lua --out part
for flag in --seed=-1 --seed=18446744073709551616 --seed=1.5 --seeds=0 --jobs=0 --timeout=0 \
  --timeout=soon --shard=0/2 --shard=3/2 --shard=2; do
  refused "$flag" "${flag%=*}: " run numbers.lua "$flag"
done
refused "seeds past the last" "go past" run numbers.lua --seed 18446744073709551615 --seeds 2
refused "too many runs" "the limit is 1000000" run numbers.lua --seeds 600000
refused "--resume with --force" "only one" run numbers.lua --resume --force
refused "a file as the folder" "numbers.lua: cannot make the folder" run numbers.lua --out numbers.lua
ok "none of these left a folder" test ! -e results

cat >study.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { delay = sim.sweep { 1, 2, 3 } }
sim.run_for(p.delay)
LUA
atmcast run study.lua --no-report
latest=$(readlink results/study/latest)
before=$(cksum <"results/study/$latest/trace.db")

refused "an error in each run of a sweep" "study.lua:3: " run study.lua --set delay=-1,-2 --seeds 3
is "leaves no folder" "$(echo results/study/*)" "results/study/$latest results/study/latest"
refused "an error in one run" "(run 2: delay=-2)" run study.lua --set delay=1,-2 --no-report
has_line "is shown in the summary" "$out" '^-2 +1 error'
is "and does not move latest" "$(readlink results/study/latest)" "$latest"

refused "with --force, an error in each run" "negative" run study.lua --set delay=-1 --force --out results/study/latest
refused "or in one" "negative" run study.lua --set delay=1,-1 --force --no-report --out results/study/latest
is "leaves the earlier trace as it was" "$(cksum <"results/study/$latest/trace.db")" "$before"
is "and keeps the good runs beside it" "$(sql results/study/latest/replacement 'SELECT status FROM runs' | xargs)" "ok error"

echo 'local x = = 1' >syntax.lua
refused "a syntax error" "syntax.lua:1: " run syntax.lua
echo 'while true do end' >endless.lua
refused "an endless loop before the parameters" "--timeout" run endless.lua --timeout 50ms
