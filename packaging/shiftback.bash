# shellcheck shell=bash
# Completion for bash. Commands, options and cases come from the program, so they are never out of date.

_shiftback() {
  local word=${COMP_WORDS[COMP_CWORD]} words
  if ((COMP_CWORD == 1)); then
    words="--help --version $("$1" --help | sed -n 's/^  \([a-z][a-z]*\)  .*/\1/p')"
  elif [[ $word == -* ]]; then
    words=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | grep -o -e '--[a-z][a-z-]*')
  elif [[ ${COMP_WORDS[COMP_CWORD - 1]} == --format ]]; then
    words="svg png pdf auto"
  elif ((COMP_CWORD == 2)); then
    words=$("$1" cases | cut -d ' ' -f 1)
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word" | sort -u)
}

complete -o default -F _shiftback shiftback
