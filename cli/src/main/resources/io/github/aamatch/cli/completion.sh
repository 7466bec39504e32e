#compdef aamatch
# Completion of aamatch for bash and zsh. What was typed is only compared, never expanded, and
# the shell itself quotes the names of files.
# shellcheck shell=bash disable=SC2154,SC2296

# usage: _aamatch_offer COMMAND PREVIOUS_WORD WORD  where COMMAND is empty until there is one
# Sets "offer" to the words that may stand here, and "paths" to files, directories or none.
_aamatch_offer() {
  offer='' paths=files
  case "$1 $2" in
#VALUES
  esac
  case "$1 $3" in
#WORDS
  esac
}

_aamatch_bash() {
  local offer paths name command='' word=${2-${COMP_WORDS[COMP_CWORD]-}} at=$COMP_CWORD IFS=' '
  ((at > 1)) && command=${COMP_WORDS[1]}
  # Bash takes --option=value for three words.
  if [[ ${COMP_WORDS[at]-} == = ]]; then
    word=''
  elif [[ ${COMP_WORDS[at - 1]} == = ]]; then
    at=$((at - 1))
  fi
  _aamatch_offer "$command" "${COMP_WORDS[at - 1]}" "$word"
  COMPREPLY=()
  for name in $offer; do
    [[ $name == "$word"* ]] && COMPREPLY+=("$name")
  done
  if [[ $paths == none ]]; then
    compopt +o default +o filenames 2>/dev/null
  elif [[ $paths == directories ]]; then
    compopt +o default -o dirnames 2>/dev/null
  elif ((${#COMPREPLY[@]})); then # Readline offers files only if there is nothing else.
    for name in "$word"*; do
      [[ -e $name ]] && COMPREPLY+=("$name")
    done
  fi
  return 0
}

_aamatch_zsh() {
  local offer paths command='' previous=${words[CURRENT - 1]} found=1
  ((CURRENT > 2)) && command=${words[2]}
  compset -P 1 '-*=' && previous=${IPREFIX%=}
  _aamatch_offer "$command" "$previous" "$PREFIX"
  # shellcheck disable=SC2086 # zsh splits only where it is told to
  compadd -- ${(s: :)offer} && found=0
  case $paths in
    files) _files && found=0 ;;
    directories) _files -/ && found=0 ;;
  esac
  return $found
}

if [[ -z ${ZSH_VERSION-} ]]; then
  complete -o default -o filenames -F _aamatch_bash aamatch
elif [[ ${funcstack[1]-} == _aamatch ]]; then # zsh found this file in its fpath
  _aamatch_zsh
else
  type compdef >/dev/null || { autoload -U compinit && compinit; }
  compdef _aamatch_zsh aamatch
fi
