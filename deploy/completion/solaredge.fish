function __solaredge_offers
    set -l words (commandline --current-process --tokenize --cut-at-cursor)
    set -l word (commandline --current-token --cut-at-cursor)
    set -l line "$words[2..] $word"
    solaredge "[suggest:"(string length -- $line)"]" $line 2>/dev/null | string match --invert '/*'
end
complete --command solaredge --command solaredge-admin --arguments '(__solaredge_offers)'
