# Completion of strata for bash. The executable itself says what may come next.
_strata() {
  local words=() word reply=() i
  for ((i = 1; i <= COMP_CWORD; i++)); do
    word=${COMP_WORDS[i]//[\\\"\']/}
    # Bash splits --name=value into three words.
    if [[ $word != = ]]; then
      words+=("--word=${word/#\~\//$HOME/}")
    elif ((i == COMP_CWORD)); then
      words+=(--word=)
    fi
  done
  while IFS= read -r word; do
    reply+=("$word")
  done < <("${1/#\~\//$HOME/}" completions bash "${words[@]}" 2>/dev/null)

  COMPREPLY=()
  case ${reply[0]-} in
    file) compopt -o default 2>/dev/null ;;
    folder) compopt -o dirnames 2>/dev/null ;;
    words)
      for word in "${reply[@]:1}"; do
        word=${word%%$'\t'*}
        # Quoted, since a table's name may hold anything. Inside an open quote, only plain names.
        if [[ ${COMP_WORDS[COMP_CWORD]} != [\"\']* ]]; then
          printf -v word %q "$word"
        elif [[ $word == *[\"\'\\\$\`!]* ]]; then
          continue
        fi
        COMPREPLY+=("$word")
      done
      ;;
  esac
}
complete -F _strata strata
