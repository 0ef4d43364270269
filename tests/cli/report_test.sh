#!/usr/bin/env bash
# report.html in a real browser, and traces of the stored format.
source "$(dirname "$0")/_tap.sh"
# Two shards of cluster.lua. They are never made anew: a new format gets a fixture beside them.
work_with format1

atmcast merge --no-report --out whole format1/1 format1/2
is "merge reads traces of format 1" "$status $(sql whole 'SELECT count(*) FROM runs')" "0 4"
atmcast report whole
is "and so does report" "$status$err" 0
# N members that all send have N data VCs in a mesh, and N + 1 with an MCS.
is "with their numbers" "$(tail -n +2 whole/vcs.csv | cut -d, -f2,3,8 | xargs)" "2,2,mesh 3,3,mesh 2,3,mcs 3,4,mcs"
atmcast report format1/1
has "report reads one shard too" "$status $(grep runs: <<<"$out")" "0 2 runs: 2 ok"

page=$(<whole/report.html)
has "the report pairs the architectures" "$page" "mcs − mesh"
has "maps a group's trees" "$page" "Group 224.1.1.1 at"
has_line "puts faults on a timeline" "$page" '<strong>cut</strong> .* at 6 s; ends after 1 s'
has "and gives the command" "$page" "atmcast run cluster.lua --seed 1"
is "it needs no other file to be shown" "$(grep -oE '(src|<link[^>]*href)="[^"]{5}' <<<"$page" | grep -vc '"data:')" 0

mkdir newer foreign text cut
cp whole/trace.db newer
sql newer 'PRAGMA user_version = 3'
sql foreign 'CREATE TABLE runs (run)'
echo 'This is no database at all, though it is named like one.' >text/trace.db
head -c 9000 whole/trace.db >cut/trace.db
refused "a newer trace" "newer/trace.db: the trace has format 3" report newer
refused "also in a merge" "newer/trace.db: the trace has format 3" merge --out bad newer
refused "another program's database" "foreign/trace.db: not an atmcast trace" report foreign
refused "a file that is no database" "text/trace.db: not an atmcast trace" repeat text
refused "a trace that is cut off" "cut/trace.db: the trace is damaged" report cut
refused "a folder with no trace" "has no trace.db" report format1

is_sanitized && exit

# The probe reports through the console, which also shows that errors there would be seen.
mkdir alone
cat whole/report.html - >alone/report.html <<'HTML'
<script>addEventListener("load", () => {
  const menu = document.querySelector("select"), page = document.documentElement;
  menu.selectedIndex = 1;
  menu.dispatchEvent(new Event("change"));
  page.style.width = "360px";
  const trees = [...menu.closest("figure").querySelectorAll(".tree")].map(tree => tree.style.display);
  console.log("probe", [...document.images].map(image => image.naturalWidth > 0).join(), trees.join(),
              document.body.scrollWidth <= 360);
})</script>
HTML
browser=(chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync
  --disable-background-networking --disable-component-update --host-resolver-rules='MAP * ~NOTFOUND')
((EUID != 0)) || browser+=(--no-sandbox) # it does not start as root with its sandbox
capture env HOME="$PWD" "${browser[@]}" --user-data-dir="$PWD/profile" --enable-logging=stderr \
  --dump-dom "file://$PWD/alone/report.html"
is "Chromium loads it with no console error" "$(grep -c ':CONSOLE' <<<"$err")" 1
has "its plot shows, its menu picks a tree, and it fits a phone" "$err" "probe true none,inline true"
