#!/usr/bin/env bash
# list, describe, the help, and the pages that must agree with them.
source "$(dirname "$0")/_tap.sh"
work_with

atmcast --version
has_line "--version" "$status $out" '^0 atmcast [0-9]+\.[0-9]+\.[0-9]+$'

atmcast --help
mapfile -t commands < <(sed -n '/^Commands:/,/^$/s/^  \([a-z]\+\) .*/\1/p' <<<"$out")
for command in "${commands[@]}"; do
  atmcast "$command" --help
  has "$command has help with examples" "$out" "  atmcast $command"
  grep -oE -- '--[a-z-]+' <<<"$out" >>flags
done
is "the manual names each option" \
  "$(grep -ohE -- '--[a-z-]+' "$root"/docs/*.md | sort -u | comm -13 - <(sort -u flags))" ""

atmcast list
has_line "list finds the bundled scenarios from any folder" "$out" '^compare +[A-Z]'
is "and shows only the studies" "$(grep -c '^[a-z]*/' <<<"$out")" 0
has "but names the other folders" "$out" "findings, small, tutorial, validation"
atmcast list findings
is "list FOLDER shows that folder" "$(grep -oE '^[a-z]+/' <<<"$out" | uniq)" findings/
atmcast list --all
is "list --all shows every scenario" "$(sed -n '2,/^$/s/^\([a-z][^ ]*\) .*/\1/p' <<<"$out" | sort)" \
  "$(find "$root/scenarios" -name '[!_]*.lua' -printf '%P\n' | sed 's/\.lua$//' | sort)"
refused "an unknown folder" "did you mean 'findings'?" list finding
refused "a folder with --all" "takes no FOLDER" list findings --all

atmcast describe compare
has_line "describe shows a scenario's parameters" "$out" '^ +arch +mesh,mcs,hms'
atmcast describe switch
has_line "a call's options" "$out" '^ +queue +8192 '
atmcast describe mcs
has "a model" "$out" "hello_interval"
has "and the architecture of the same name" "$out" 'sim.deploy("mcs"'
atmcast describe loss
has_line "a fault" "$out" '^ +burst '
is "a call is found as it is written" "$("$ATMCAST" describe sim.fault.loss)" "$out"
atmcast describe metrics
has_line "and the metrics" "$out" '^vc_links +peak'

undescribed_calls() {
  local call
  while read -r call; do
    grep -qF "$call(" <<<"$("$ATMCAST" describe "$call" 2>&1)" || echo "$call"
  done < <(sed -n 's/^function \([^(]*\)(.*/\1/p' "$root/scripts/lua/atmcast.lua")
}

is "describe knows every call" "$(undescribed_calls)" ""
atmcast describe run_for
has "also without its owner" "$out" "sim.run_for(duration)"
has_line "and shows its arguments" "$out" '^ +duration +Time$'
atmcast describe sim.vcs
has_line "and the keys of a table of options" "$out" '^ +pending\? +boolean: also what'
refused "a misspelt call" "did you mean 'host:received'?" describe host:recieved
refused "an unknown name" "did you mean 'mars_client'?" describe mars_clinet

mkdir -p moved/bin moved/share/atmcast/scenarios
cp "$ATMCAST" moved/bin/atmcast
printf '%s\n' '-- Stands beside the program.' 'print(require "_word")' >moved/share/atmcast/scenarios/near.lua
echo 'return "found"' >moved/share/atmcast/scenarios/_word.lua
capture moved/bin/atmcast run near --no-report
is "an installed program finds its scenarios and their modules" "$(head -1 <<<"$out")" found

atmcast describe --markdown
is "docs/options.md is current; if not, run scripts/renew options" \
  "$(diff "$root/docs/options.md" - <<<"$out" 2>&1)" ""
