#!/usr/bin/env bash
# The lint's checks of layers and first lines: each kind of breach fails them.
source "$(dirname "$0")/_tap.sh"
# shellcheck disable=SC2034 # for lint.sh
cores=1
# shellcheck source=scripts/lib/lint.sh
source "$root/scripts/lib/lint.sh"

cd "$root" || exit
mapfile -t files < <(files_under sim models | grep '\.[ch]$')
is "the tree keeps to its layers" "$(outcome check_layers "${files[@]}")" "status 0"
work_with

# judge FILE LINE
judge() {
  mkdir -p "${1%/*}"
  echo "$2" >"$1"
  outcome check_layers "$1"
}

while read -r file header why; do
  is "it refuses $why" "$(judge "$file" "#include \"$header\"")" \
    "$file:1: #include \"$header\" points against the layers"$'\nstatus 1'
done <<'END'
sim/host/a.c            sim/ip/ip.h              the layer above
sim/study/deep/a.h      sim/present/plot/csv.h   the same from a subfolder
sim/cli/a.c             models/scsp/scsp.h       a model in the simulator
sim/core/a.c            atmcast.h                the public header in the simulator
sim/host/a.c            ../ip/ip.h               a relative path
models/rsvp/a.c         models/mrouter/mrouter.h a higher model
models/earth/client/a.c models/mcs/wire.h        a model of the same rank
models/mcs/a.c          models/earth/wire.h      the same the other way round
END

while read -r file header; do
  is "$file may include $header" "$(judge "$file" "#include \"$header\"")" "status 0"
done <<'END'
sim/ip/a.c     sim/host/host.h
models/mcs/a.c models/igmp/wire.h
models/mcs/a.c models/mcs/wire.h
models/igmp/a.c atmcast.h
END

has "a new folder needs a rank" "$(judge models/new/a.c '')" $'has no rank; give it one'
is "the simulator names no protocol" "$(judge sim/cli/a.c 'puts("MARS_JOIN");')" \
  $'sim/cli/a.c:1: the simulator names a protocol\nstatus 1'

mkdir -p first
echo 'int x;' | tee first/bare.c first/bare_header.h >first/paired.c
echo '/* Its job. */' | tee first/paired.h >first/alone.c
is "a file may leave its job to its header" "$(outcome check_first_lines first/{paired,alone}.c)" \
  "status 0"
for file in first/bare.c first/bare_header.h; do
  is "$file must say its job" "$(outcome check_first_lines "$file")" \
    "$file:1: begin with a comment that says the file's job"$'\nstatus 1'
done
