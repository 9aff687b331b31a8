# shellcheck shell=bash
# Completes fluxo, fluxod and fluxo-connect from their own --help, and anything else as a file.
_fluxo() {
  local word help offered current=${COMP_WORDS[COMP_CWORD]} command=("${COMP_WORDS[0]}")
  local commands='/^Subcommands:/,/^$/s/^  \([a-z][a-z-]*\) .*/\1/p'
  help=$("${command[@]}" --help 2>/dev/null)
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if sed -n "$commands" <<<"$help" | grep -qxF -- "$word"; then
      command+=("$word")
      help=$("${command[@]}" --help 2>/dev/null)
    fi
  done
  if [[ $current == -* ]]; then
    offered=$(sed -n 's/^  \(-h,\)\?\(--[a-z-]*\).*/\2/p' <<<"$help")
  else
    offered=$(sed -n "$commands" <<<"$help")
  fi
  mapfile -t COMPREPLY < <(compgen -W "$offered" -- "$current")
}
complete -o default -F _fluxo fluxo fluxod fluxo-connect
