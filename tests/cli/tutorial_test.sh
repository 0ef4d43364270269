#!/usr/bin/env bash
# docs/tutorial.md, followed to the letter.
source "$(dirname "$0")/_tap.sh"
work_with

mkdir bin
ln -s "$ATMCAST" bin/atmcast
PATH=$PWD/bin:$PATH

# A Lua block names its file in its first line, and a text block is part of the last step's output.
awk '/^```$/ { file = ""; next }
     file == "?" { file = $2; sub(/:$/, "", file) }
     file { print > file }
     /^```lua$/ { file = "?" }
     /^```sh$/ { file = "step" ++step ".sh" }
     /^```text$/ { file = "step" step ".txt" }' "$root/docs/tutorial.md"
if is_sanitized; then rm step2.sh; fi # bundled_studies_test.sh runs that study
for step in step?.sh; do
  capture bash -e "$step"
  is "$(tail -n 1 "$step" | cut -c 1-60)" "$status$err" 0
  if grep -q ^sqlite3 "$step"; then has_line "finds rows" "$out" '^mesh +data'; fi
  if [[ -e ${step%sh}txt ]]; then has "prints what the page shows" "$out" "$(<"${step%sh}txt")"; fi
done
has "the restyled plot has its title" "$(<calm/mine.svg)" "Leaves on a ring"
has "the cut is on the report's timeline" "$(<cut/report.html)" "<strong>cut</strong>"
