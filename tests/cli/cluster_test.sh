#!/usr/bin/env bash
# What a cluster has in store: read-only folders, network file systems and Slurm's limit on arrays.
source "$(dirname "$0")/_tap.sh"
work_with cluster.lua network_disk.c

atmcast run cluster.lua --no-report --out plain
cp -r plain logged
sql logged 'PRAGMA journal_mode = WAL' >/dev/null
chmod -R a+rX,a-w logged
chmod a+rx .
cp "$ATMCAST" atmcast
as_user=()
if ((EUID == 0)); then as_user=(setpriv --reuid 65534 --regid 65534 --clear-groups); fi
mkdir -m 777 charts
capture "${as_user[@]}" ./atmcast chart logged --out charts/run.svg
is "a trace that was left with its log on opens from a read-only folder" "$status$err" 0
chmod -R u+w logged

if ! is_sanitized; then
  cc -shared -fPIC network_disk.c -o network_disk.so
  on_network() { LD_PRELOAD=$work/network_disk.so "$ATMCAST" "$@"; }
  capture on_network run cluster.lua --no-report --out shared
  is "a network file system gets the same trace" "$status $(contents shared)" "0 $(contents plain)"

  echo 'require("atmcast").params {} while true do require("atmcast").run_for(1e-9) end' >endless.lua
  LD_PRELOAD=$work/network_disk.so "$ATMCAST" run endless.lua --out held 2>/dev/null &
  background=$!
  await test -e held/trace.db-wal
  has "where a sweep holds it alone" "$(sqlite3 held/trace.db 'SELECT * FROM runs' 2>&1)" "is locked"
  ok "with no shared memory" test ! -e held/trace.db-shm
  kill "$background"
  wait
  background=''

  NO_LOCKS=1 capture on_network run cluster.lua --out unlocked
  expect_match "one with no locks is refused" "3 *its file system has no locks*" "$status $err"
fi

# This Slurm runs each job at once.
mkdir bin
printf '#!/bin/sh\necho "MaxArraySize            = 3"\n' >bin/scontrol
cat >bin/sbatch <<'SH'
#!/usr/bin/env bash
tasks=1
for (( ; $#; )); do
  case $1 in
  --array=*) tasks=${1##*-} && echo "$1" >>submitted ;;
  --dependency=*) echo "$1" >>submitted ;;
  --*) ;;
  *) break ;;
  esac
  shift
done
for ((task = 1; task <= tasks; task++)); do SLURM_ARRAY_TASK_ID=$task bash "$@" >/dev/null; done
wc -l <submitted
SH
chmod +x bin/*
capture env PATH="$PWD/bin:$PATH" ATMCAST="$ATMCAST" "$root/scripts/slurm/submit" 3 whole cluster.lua
is "shards past the highest index go into another array" "$(xargs <submitted)" \
  "--array=1-2 --array=1-1 --dependency=afterany:1:2"
is "and all are merged" "$status $(contents whole)" "0 $(contents plain)"
