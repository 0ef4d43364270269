#!/usr/bin/env bash
# A trace of format 1 in every command, and metrics whose names have since become built in.
source "$(dirname "$0")/_tap.sh"
# format1/own is own_names.lua at the level frames, and is never made anew.
work_with format1 own_names.lua
old=format1/own

# The rows of the summary that follow its headings.
summary() { grep -A2 '^Sends' <<<"$out" | xargs; }

atmcast report "$old"
is "report reads it" "$status$err" 0
printed=$(summary)
is "and shows the scenario's own metrics, only where it recorded them" "$printed" \
  "Sends sent Port VCs Link load false 0 - - true 6 77 never"
lacks "with no column for a later metric" "$(<$old/report.html)" calls_refused
lacks "nor a section for a later table" "$(<$old/report.html)" 'id="losses"'
has "a plot over time has the running total, and says so" \
  "$(tail -1 $old/sent.csv | cut -d, -f3) $(grep ylabel $old/sent.gp)" '6 set ylabel "Packets sent, so far"'

atmcast merge --out whole format1/1 format1/2
is "merge reads its kind" "$status$err" 0
lacks "and adds no column either" "$(<whole/report.html)" calls_refused

# Merging stores the same runs in today's format.
atmcast merge --out today --no-report "$old"
awk '/^```$/ { file = "" } file { print > file } /^```sql$/ { file = sprintf("%02d.sql", ++count) }' "$root/docs/sql.md"
echo 'SELECT *, hex(octets), typeof(octets) FROM messages' >all.sql
grep -lw messages ./*.sql | xargs cat >messages.txt
before=$(sqlite3 -bail -quote $old/trace.db ".read messages.txt")
has "queries of messages find rows" "$before" MARS_JOIN
is "and the same in today's format" "$(sqlite3 -bail -quote today/trace.db ".read messages.txt")" "$before"

atmcast chart "$old" --run 2 --protocol MARS,Q.2931,data --out chart.svg
has "chart reads it" "$status $(<chart.svg)" MARS_JOIN
is "so does SQL" "$(sql "$old" 'SELECT port_vcs FROM results WHERE run = 2')" 77
atmcast repeat "$old" --run 2 --pcap b --out again
is "repeat runs it, with captures" \
  "$((status <= 1)) $(sql again 'SELECT status, sent FROM results') $(find again -name '*.pcap*' | grep -c -m1 .)" "1 ok|6 1"

atmcast run own_names.lua --out new
is "a new run has the same summary" "$(summary)" "$printed"
has "and does not take the built-in metric's label" "$(<new/own.gp)" 'set ylabel "Port VCs"'
