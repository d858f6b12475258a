#compdef solaredge solaredge-admin
local line="${words[2,CURRENT-1]} $PREFIX"
local -a offers=(${(f)"$(solaredge "[suggest:${#line}]" "$line" 2>/dev/null)"})
# Options are offered only after a dash, so that anything else falls back to file names.
[[ $PREFIX == -* ]] || offers=(${offers:#[-/]*})
compadd -a offers || _files
