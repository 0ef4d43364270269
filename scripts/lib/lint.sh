# shellcheck shell=bash
# The linters, as checks. Their settings are the dot files in the project's root.
: "${cores:?}"

# The copy of the released example must stay as it is.
# files_under PATH…
files_under() {
  find "$@" \( -path './build*' -o -path ./results -o -name .git -o -name .cache \
    -o -path '*fixtures/release' \) -prune -o -type f -print | sed 's|^\./||' | sort
}

# It also reports any use of what is newer than the oldest GLib that meson.build accepts.
# clang_tidy BUILD FILE…
clang_tidy() {
  local glib
  glib=GLIB_VERSION_$(sed -n "s/.*'glib-2.0', version: '>= 2\.\([0-9]*\)'.*/2_\1/p" meson.build)
  printf '%s\0' "${@:2}" |
    xargs -0 -n 4 -P "$cores" clang-tidy -p "$1" --quiet --extra-arg=-Wno-error \
      --extra-arg=-DGLIB_VERSION_{MIN_REQUIRED,MAX_ALLOWED}="$glib" \
      --extra-arg=-Wno-unknown-warning-option 2>&1 | { grep -v ' generated\.$' || true; }
}

# A file includes only from its own folder and from those of a lower rank. Folders that a comma joins
# have one rank. The simulator ranks below all models, and does not so much as name one.
# check_layers FILE…
check_layers() {
  awk -F '["/]' -v sim='core atm host ip kit fault trace topology script study explore present cli' \
    -v models='scsp,igmp,rsvp mars mcs,earth,hms mrouter' '
    function rank_folders(half, order,    ranks, peers, count, i, j) {
      count = split(order, ranks, " ")
      for (i = 1; i <= count; i++) {
        top++
        for (j = split(ranks[i], peers, ","); j > 0; j--) rank[half "/" peers[j]] = top
      }
    }
    function complain(text) {
      print FILENAME ":" FNR ": " text
      failed = 1
    }
    BEGIN {
      rank_folders("sim", sim)
      rank["atmcast.h/"] = ++top
      rank_folders("models", models)
      gsub(/[ ,]/, "|", models)
    }
    FNR == 1 {
      own = split(FILENAME, path, "/") > 2 && path[1] ~ /^(sim|models)$/ ? path[1] "/" path[2] : ""
      if (own && !(own in rank)) {
        complain(own " has no rank; give it one in scripts/lib/lint.sh")
        own = ""
      }
    }
    own && /^#include "/ {
      other = $2 "/" $3
      if (other != own && NF > 3 && !(other in rank) || $2 == ".." ||
          other != own && other in rank && rank[other] >= rank[own])
        complain($0 " points against the layers")
      next
    }
    own ~ /^sim/ && tolower($0) ~ "(^|[^a-z_])(" models ")([^a-z]|$)" {
      complain("the simulator names a protocol")
    }
    END { exit failed }' "$@"
}

# A header begins by saying what its module is for. A C file that has none does so itself.
check_first_lines() {
  local file failed=0
  for file; do
    if [[ $file == *.c && -f ${file%.c}.h || $(head -c 2 "$file") == /[*/] ]]; then continue; fi
    echo "$file:1: begin with a comment that says the file's job"
    failed=1
  done
  return $failed
}

# lint BUILD PATH…, where BUILD is a configured build folder
lint() {
  local build=$1 file formatted=() compiled=() lua=() shell=() scripts=()
  shift
  while read -r file; do
    case $file in
    *.c) formatted+=("$file") compiled+=("$file") ;;
    *.h | *.cc) formatted+=("$file") ;;
    *.js | *.mjs) scripts+=("$file") ;;
    *.lua) lua+=("$file") ;;
    *.sh) shell+=("$file") ;;
    *) if head -n 1 "$file" | grep -qaE '^#!.*[/ ](ba)?sh$'; then shell+=("$file"); fi ;;
    esac
  done < <(files_under "$@")

  if ((${#formatted[@]})); then
    check status clang-format clang-format --dry-run --Werror "${formatted[@]}"
    check status "first lines" check_first_lines "${formatted[@]}"
    check status layers check_layers "${formatted[@]}"
  fi
  if ((${#lua[@]})); then check status luacheck luacheck --quiet --no-color "${lua[@]}"; fi
  if ((${#shell[@]})); then check status shellcheck shellcheck --format gcc "${shell[@]}"; fi
  if ((${#scripts[@]})); then # a Node.js that is not Debian's must be told where its modules are
    check status eslint env NODE_PATH=/usr/share/nodejs eslint --format unix "${scripts[@]}"
    check status tsc tsc --project sim/present/view/page
  fi
  if ((${#compiled[@]})); then check status clang-tidy clang_tidy "$build" "${compiled[@]}"; fi
  wait
}
