# shellcheck shell=bash
# Installing and building, for scripts that run from the project's root.

cores=$(getconf _NPROCESSORS_ONLN)

# is_present PROBE[|PROBE…], as in scripts/packages
is_present() {
  local probe
  for probe in ${1//|/ }; do
    case $probe in
    *.pc) pkg-config --exists "${probe%.pc}" ;;
    *.h) printf '#if !__has_include(<%s>)\n#error\n#endif\n' "$probe" | cc -E - ;;
    -f*) clang "$probe" -x c - -o /dev/null <<<'void LLVMFuzzerTestOneInput(void) {}' ;;
    *) command -v "$probe" ;;
    esac >/dev/null 2>&1 && return
  done
  return 1
}

# missing_packages USE…
missing_packages() {
  local use package probe
  while read -r use package probe; do
    if [[ " $* " == *" $use "* && -n $probe ]] && ! is_present "$probe"; then
      echo "$package"
    fi
  done <scripts/packages
}

apt_install() {
  local as_root=()
  command -v apt-get >/dev/null || return
  if [[ $(id -u) != 0 ]]; then
    command -v sudo >/dev/null || return
    as_root=(sudo)
  fi
  echo "Installing $*" >&2

  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive
    apt-get -qq -o DPkg::Lock::Timeout=120 -o Acquire::Retries=3)
  # One broken source fails the update, yet the others may have all that is needed.
  "${apt[@]}" update >&2 || true
  "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}

# install_packages USE…: exits with status 3 and a list if it cannot.
install_packages() {
  local missing
  missing=$(missing_packages "$@" | sort -u | xargs)
  # shellcheck disable=SC2086 # one word a package
  if [[ -n $missing ]] && ! apt_install $missing; then
    echo "Install these packages, or your system's equivalents, and try again: $missing" >&2
    exit 3
  fi
}

# configure DIR [MESON_OPTION…]: a folder that is already set up keeps its other options.
configure() {
  local log command=setup
  if [[ -f $1/build.ninja ]]; then
    (($# > 1)) || return 0
    command=configure
  fi
  log=$(meson "$command" "$@" 2>&1) || {
    echo "$log" >&2
    return 1
  }
}

# The optimised build/atmcast, as `meson setup build && meson compile -C build` makes it.
build_atmcast() {
  echo "Building build/atmcast" >&2
  configure build && ninja -C build -j "$cores" atmcast | sed -E '/^(\[|ninja: (Enter|no work))/d' >&2
}
