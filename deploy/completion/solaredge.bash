# shellcheck shell=bash
# Completion for solaredge and solaredge-admin. The program knows its own commands, options and choices.
_solaredge() {
    local line=${COMP_LINE:0:COMP_POINT} word words
    line=${line#*"$1" }
    COMPREPLY=()
    mapfile -t words < <(solaredge "[suggest:${#line}]" "$line" 2>/dev/null)
    for word in "${words[@]}"; do
        # Options are offered only after a dash, so that anything else falls back to file names.
        [[ -n $word && $word == "$2"* && $word != /* && ($word != -* || $2 == -*) ]] && COMPREPLY+=("$word")
    done
    return 0
}
complete -o default -F _solaredge solaredge solaredge-admin
