#compdef strata
# Completion of strata for zsh. The executable itself says what may come next.
_strata() {
  local -a typed reply choices
  local line
  typed=("${(@Q)words[2,CURRENT-1]}")
  if [[ $PREFIX == --*=* ]]; then
    typed+=("${PREFIX%%=*}")
    compset -P 1 '*='
  fi
  typed=("${(@)typed/#\~\//$HOME/}" "${(Q)PREFIX}")
  reply=("${(@f)$("${${(Q)words[1]}/#\~\//$HOME/}" completions zsh "${(@)typed/#/--word=}" 2>/dev/null)}")

  case $reply[1] in
    file) _files ;;
    folder) _files -/ ;;
    words)
      for line in "${(@)reply[2,-1]}"; do
        line=${line//\\/\\\\}
        choices+=("${${line//:/\\:}/$'\t'/:}")
      done
      _describe strata choices
      ;;
  esac
}

# Loaded from fpath, this file is the function's first call. Sourced, it registers the function.
if [[ $funcstack[1] == _strata ]]; then _strata "$@"; else compdef _strata strata; fi
