# shellcheck shell=bash
# Comparisons with an earlier commit, for scripts/bench.
: "${work:?}" "${release_commit:?}"

# Sets `release` to a built tree of that commit, which stays for the next time.
build_release() {
  release=${RELEASE:-$PWD/build-release/$release_commit}
  [[ ! -x $release/build/atmcast ]] || return 0
  if [[ -n ${RELEASE:-} ]]; then
    echo "scripts/bench: RELEASE has no program $release/build/atmcast" >&2
    exit 2
  elif ! git cat-file -e "$release_commit^{commit}" 2>/dev/null; then
    echo "scripts/bench: git has no commit $release_commit here; fetch the whole history, or set RELEASE" >&2
    exit 2
  fi
  echo "Unpacking commit $release_commit" >&2
  mkdir -p "$release"
  git archive "$release_commit" | tar -x -C "$release"
  (cd "$release" && build_atmcast)
}

# Sets `ratio` to the release's time over ours, and `memory_ratio` to our memory over its. The two
# take turns, and the best of TIMES runs of each counts.
# against_release TIMES run|explore ARGUMENT…
against_release() {
  local i ours theirs arguments=("${@:2}" -j 1 --out "$work/out")
  [[ $2 == explore ]] || arguments+=(--trace summary --no-report)
  rm -f "$work/ours" "$work/theirs"
  for ((i = 0; i < $1; i++)); do
    cost "$release/build/atmcast" "${arguments[@]}" >>"$work/theirs"
    cost build/atmcast "${arguments[@]}" >>"$work/ours"
  done
  read -r -a theirs < <(sort -g "$work/theirs")
  read -r -a ours < <(sort -g "$work/ours")
  note "the release" "${theirs[0]}" "seconds, $((theirs[1] / 1024)) MiB"
  note "this tree" "${ours[0]}" "seconds, $((ours[1] / 1024)) MiB"
  # shellcheck disable=SC2034
  ratio=$(calculate "${theirs[0]} / ${ours[0]}") memory_ratio=$(calculate "${ours[1]} / ${theirs[1]}")
}
