#!/usr/bin/env bash
# What users are told of a network: by 'describe', and in a run's warnings.
source "$(dirname "$0")/_tap.sh"
work_with

printf 'from,to,speed,delay\na,b,OC-3,2\nb,c,34 Mb/s,20\nx,y,,5\n' | gzip >net.csv.gz
atmcast describe net.csv.gz
has "its format" "$out" "an edge list"
is "its counts" "$(awk '$1 == "switches" || $1 == "links" { print $2 }' <<<"$out" | xargs)" "5 3"
has "its parts" "$out" "2, the largest with 3 of the switches"
has "its rates" "$out" "34Mbps to 149.76Mbps: 2 links from 'speed', 1 link assumed"
has "its delays" "$out" "2ms to 20ms: 3 links from 'delay' in ms"
has "what was assumed" "$out" "'delay' has no unit, and was read in ms (option 'delay_unit')"

echo 'graph g { a -- b }' >net.dot
atmcast describe net.dot
is "another format is refused" "$status" 2
has "by its name" "$err" "net.dot: the file is Graphviz's DOT; a topology may be GML"

# try LUA
try() {
  printf 'local sim = require "atmcast"\n%s\n' "$1" >try.lua
  atmcast run try.lua --no-report
}

try 'sim.topology.load("net.csv.gz")'
has "a run warns of a guessed unit" "$err" "'delay' has no unit"
try 'sim.topology.load("net.csv.gz", { delay_unit = "us", missing_rate = "1Mbps", component = "all" })'
is "but not of what options settle" "$status$err" 0

try 'sim.topology.random { n = 4, degree = 5 }'
has "too high a degree" "$err" "the mean degree is 3, not 5"
try 'sim.topology.random { n = 4, degree = 1 }'
has "too low a degree" "$err" "the mean degree is 1.5, not 1"
try 'sim.topology.random { n = 4, degree = 2 }'
is "a degree that is met" "$status$err" 0

# twins BALANCE SECOND_DELAY FLOW_RATE…: two links of 10 Mb/s.
twins() {
  local rate flows=
  for rate in "${@:3}"; do flows+=" sim.background(a, b, { rate = '$rate' })"; done
  try "local a, b = sim.switch('a', { balance = $1, queue = 2000 }), sim.switch('b')
    sim.link(a, b, { rate = '10Mbps', delay = '1ms' })
    sim.link(a, b, { rate = '10Mbps', delay = '$2' })
    $flows sim.run_for(1)"
}

twins false 1ms 7Mbps 7Mbps
has "an idle twin" "$err" "from a to b overflowed while a parallel one was idle; the switches' option balance"
twins true 1ms 7Mbps 7Mbps
is "balance mends it" "$status$err" 0
twins true 2ms 7Mbps 7Mbps
has "unless the twin is longer" "$err" "its delay is longer"
twins true 1ms 14Mbps
has "or one call is too much" "$err" "not a call's cells"
twins true 1ms 14Mbps 14Mbps
is "a busy twin is not idle" "$status$err" 0
twins false 1ms 2Mbps 2Mbps
is "and an idle one does no harm without overflow" "$status$err" 0
