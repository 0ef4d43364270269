#!/usr/bin/env bash
# Each query in docs/sql.md runs, and finds something.
source "$(dirname "$0")/_tap.sh"
work_with cluster.lua
cat >>cluster.lua <<'LUA'
sim.fault.drop { message = "MARS_LEAVE" }
hosts[2]:leave(group)
sim.run_for(11)
sim.expect(sim.seed == 1, "a failure for the queries to find")
LUA
atmcast run cluster.lua --seeds 2 --trace cells --no-report --out out

awk '/^##/ { title = $0; sub(/^#+ /, "", title) }
     /^```$/ { file = "" }
     file { print > file }
     /^```sql$/ { file = sprintf("%02d.sql", ++count); print "-- " title > file }' "$root/docs/sql.md"
for query in *.sql; do
  capture sqlite3 -bail out/trace.db ".read $query"
  is "$(sed -n '1s/^-- //p' "$query")" "$status $err${out:+rows}" "0 rows"
done
