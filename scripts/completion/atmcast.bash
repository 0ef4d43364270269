# shellcheck shell=bash
# Completion for atmcast. The names come from the program itself.

# Offers the lines of standard input that start with the present word. compgen -W would expand them.
_atmcast_offer() {
  local line
  while IFS= read -r line; do
    if [[ $line == "$word"* ]]; then COMPREPLY+=("$line"); fi
  done
}

_atmcast_files() {
  compopt -o filenames 2>/dev/null
  _atmcast_offer < <(compgen -d -- "$word")
  if (($#)); then _atmcast_offer < <(compgen -f -X "!$1" -- "$word"); fi
}

# The first column of the tables that a command prints, without their headings.
_atmcast_names() {
  "$program" "$@" 2>/dev/null | awk '!NF { row = 0 } NF && row++ && /^[[:alnum:]]/ { print $1 }'
}

_atmcast_parameters() {
  timeout 2 "$program" describe "${COMP_WORDS[2]}" 2>/dev/null |
    awk '!NF { listed = 0 } listed && /^  [[:alnum:]_]+ / { print $1 "=" } /^  parameter / { listed = 1 }'
}

# Fails unless the word before is an option that takes a value.
_atmcast_value() {
  case $(grep -oP -- "^  (-., )?(${1//[^a-z-]/}(,.*)?) \K[A-Z]\S*" <<<"$help") in
  '') return 1 ;;
  DIR) _atmcast_files ;;
  FILE) _atmcast_files '*' ;;
  LEVEL) _atmcast_offer < <(printf '%s\n' summary control frames cells) ;;
  HOST*) _atmcast_offer <<<all ;;
  NAME=*)
    compopt -o nospace 2>/dev/null
    _atmcast_offer < <(_atmcast_parameters)
    ;;
  esac
}

_atmcast_operand() {
  case $1 in
  run | search | explore | test | describe)
    _atmcast_offer < <(_atmcast_names list --all && if [[ $1 == describe ]]; then _atmcast_names describe; fi)
    _atmcast_files '*.lua'
    ;;
  where) _atmcast_offer < <("$program" where | cut -d ' ' -f 1) ;;
  list) _atmcast_offer < <(_atmcast_names list --all | sed -n 's,/.*,,p' | uniq) ;;
  *) _atmcast_files ;;
  esac
}

_atmcast() {
  local program=${1/#\~/$HOME} word=$2 before=$3 help
  COMPREPLY=()
  if ((COMP_CWORD == 1)); then
    help=$("$program" --help)
    _atmcast_offer < <(sed -n '/^Commands:/,/^$/s/^  \([a-z]\+\) .*/\1/p' <<<"$help" &&
      printf '%s\n' --help --version)
    return
  fi
  help=$("$program" help "${COMP_WORDS[1]}" 2>/dev/null) || return 0
  if [[ $before == = ]] || { [[ $before == -* ]] && _atmcast_value "$before"; }; then
    return
  elif [[ $word == -* ]]; then
    _atmcast_offer < <(sed -n 's/^  \(-., \)\?\(--[a-z-]*\).*/\2/p' <<<"$help")
  else
    _atmcast_operand "${COMP_WORDS[1]}"
  fi
}

complete -F _atmcast atmcast
