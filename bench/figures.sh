# shellcheck shell=bash
# The figures of scripts/bench, built from measure.sh.

repeats=${REPEATS:-3}
pairs=$((2 * repeats + 1))
seconds=0 kib=0 ratio=0 peer_rate=0

# The peers time their steady state alone; atmcast's time also covers set-up, MARS and signalling.
cell_rates() {
  bench/peers/run cells
  time_run 1 cells --set duration=20s
  query "'atmcast ' || (cell_hops / wall_s)"
}

# cell_variant WHAT OPTION…
cell_variant() {
  time_run "$repeats" cells --set duration=5s "${@:2}"
  note "$1" "$(calculate "$(query cell_hops) / $seconds / $peer_rate")" "times that peer's plain rate"
}

figure_cells() {
  echo "cells: 16 senders, 64 members and 21 switches"
  race "cell hops a second" cell_rates
  report "ratio to the faster peer" "$ratio" at-least 40
  cell_variant "overloaded by 16%, with EPD" --set frames_per_s=800 --set discard=epd
  cell_variant "with half of the VCs reserved" --set reserved=8
}

hold_rates() {
  bench/peers/run hold "$1"
  build/bench/hold "$1" 5000000
}

figure_hold() {
  local pending
  ninja -C build bench/hold >/dev/null
  for pending in 1000 100000 1000000; do
    echo "hold: the event queue with $pending timers pending"
    race "events a second" hold_rates "$pending"
    report "ratio to ns-3" "$ratio" at-least 3
  done
}

figure_trace() {
  local before
  echo "trace: what recording costs"
  time_level "$pairs" control compare
  report "compare: default trace over summary, %" "$(calculate "100 * ($ratio - 1)")" at-most 15
  trace=control time_run 1 scale --set members=20 --set switches=4 --set packets=50000
  before=$kib
  trace=control time_run 1 scale --set members=20 --set switches=4 --set packets=500000
  # The heap grows by huge pages of 2 MiB, and where they begin varies from run to run.
  report "memory added by ten times the time, MiB" "$(calculate "($kib - $before) / 1024")" at-most 3
}

figure_sweep() {
  echo "sweep: worker processes"
  time_against "$pairs" workers=2 compare --set arch=mcs --set members=32 --seeds 40
  report "two workers over one" "$(calculate "1 / $ratio")" at-least 1.8
  time_run "$repeats" bench/trivial.lua --seeds 1000
  report "a trivial run, ms" "$seconds" at-most 5
}

figure_explore() {
  local arch runs=1000
  echo "explore: 8 hosts, two of them sending, on one core"
  time_atmcast "$repeats" explore bench/explore.lua --runs $runs -j 1
  report "for ten minutes, runs a second" "$(calculate "$runs / $seconds")" at-least 200
  for arch in mesh mcs hms earth; do
    time_atmcast 1 explore chaos --set arch=$arch --set repairs=true --runs $runs -j 1
    note "the scenario chaos, $arch" "$(calculate "$runs / $seconds")" "runs a second"
  done
}

# cluster ARCHITECTURE MEMBERS
cluster() {
  time_run 1 scale --set "arch=$1" --set "members=$2"
  report "$1 with $2 members, seconds" "$seconds" at-most 60
  report "$1 with $2 members, KiB a host" "$(calculate "$kib / $2")" at-most 32
}

figure_scale() {
  echo "scale: the protocols' own limits"
  cluster mesh 10000
  cluster mcs 32767
  time_run "$repeats" bench/routes.lua --set "topology=${TOPOLOGY:-random}"
  report "loading and routing $(query "(SELECT count(*) FROM nodes WHERE kind = 'switch')") switches, seconds" \
    "$seconds" at-most 1
}

# Every message is made of cells, so cell hops stand for all the work.
# tenfold WHAT OPTION SMALL SCENARIO [OPTION…], where OPTION ends where the number goes
tenfold() {
  local small work_done
  time_run "$repeats" "${@:4}" "$2$3"
  small=("$seconds" "$kib" "$(query 'sum(cell_hops)')")
  time_run "$repeats" "${@:4}" "$2$((10 * $3))"
  work_done=$(calculate "$(query 'sum(cell_hops)') / ${small[2]}")
  report "$1 from $3: time" "$(calculate "$seconds / ${small[0]} / $work_done")" at-most 1.5
  report "$1 from $3: memory" "$(calculate "$kib / ${small[1]} / $work_done")" at-most 1.5
}

figure_growth() {
  local arch
  echo "growth: at ten times the size, the growth of cost over the growth of work"
  for arch in mesh mcs hms earth; do
    tenfold "$arch, hosts" --set=members= 300 scale --set arch=$arch --set switches=20
    tenfold "$arch, groups" --set=groups= 50 scale --set arch=$arch --set members=40 --set switches=4
  done
  tenfold switches --set=switches= 300 scale --set arch=mcs --set members=3000
  tenfold seconds --set=packets= 20000 scale --set members=20 --set switches=4
  tenfold runs --seeds= 100 scale --set members=20 --set switches=4
}
