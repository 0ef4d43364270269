# shellcheck shell=bash
# The linters, as checks. Their settings are the dot files in the project's root.
: "${cores:?}"

# files_under PATH…
files_under() {
  find "$@" \( -path './build*' -o -path ./results -o -name .git -o -name .cache \) -prune \
    -o -type f -print | sed 's|^\./||' | sort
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

# Includes point down this list, and the simulator knows no protocol.
check_layers() {
  awk -F '["/]' '
    BEGIN {
      count = split("core atm host ip kit fault trace topology script study explore present cli", layers, " ")
      for (i = 1; i <= count; i++) rank[layers[i]] = i
    }
    /^#include "/ && split(FILENAME, path, "/") > 2 && path[1] == "sim" &&
        ($2 == "models" || $2 == "sim" && rank[$3] > rank[path[2]]) {
      print FILENAME ":" FNR ": " $0 " points against the layers"
      failed = 1
    }
    END { exit failed }' "$@"
}

# lint BUILD PATH…, where BUILD is a configured build folder
lint() {
  local build=$1 file formatted=() compiled=() lua=() shell=()
  shift
  while read -r file; do
    case $file in
    *.c) formatted+=("$file") compiled+=("$file") ;;
    *.h | *.cc) formatted+=("$file") ;;
    *.lua) lua+=("$file") ;;
    *.sh) shell+=("$file") ;;
    *) if head -n 1 "$file" | grep -qaE '^#!.*[/ ](ba)?sh$'; then shell+=("$file"); fi ;;
    esac
  done < <(files_under "$@")

  if ((${#formatted[@]})); then
    check status clang-format clang-format --dry-run --Werror "${formatted[@]}"
    check status layers check_layers "${formatted[@]}"
  fi
  if ((${#lua[@]})); then check status luacheck luacheck --quiet --no-color "${lua[@]}"; fi
  if ((${#shell[@]})); then check status shellcheck shellcheck --format gcc "${shell[@]}"; fi
  if ((${#compiled[@]})); then check status clang-tidy clang_tidy "$build" "${compiled[@]}"; fi
  wait
}
