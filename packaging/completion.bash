# Bash completion for the libmine tools. It reads each tool's own help, so it is never out of date.
# shellcheck shell=bash

_libmine() {
    local -r tool=$1 word=$2 previous=$3
    local help choices='' typed=''
    help=$("$tool" --help 2>/dev/null) || return
    if [[ $previous == --policy ]]; then
        choices="all $("$tool" --list-policies --format tsv 2>/dev/null | sed 1d | cut -f 1 | uniq)"
        [[ $word == *,* ]] && typed=${word%,*},
    elif [[ $previous == --* && $help =~ \ "$previous"\ ([a-z][^[:space:]]*\|[^[:space:]]+) ]]; then
        choices=${BASH_REMATCH[1]//|/ }
    elif [[ $word == -* ]]; then
        choices=$(sed -nE 's/^  (-., |    )(--[a-z0-9-]+).*/\2/p' <<<"$help")
    fi
    mapfile -t COMPREPLY < <(compgen -P "$typed" -W "$choices" -- "${word#"$typed"}")
}

complete -o default -F _libmine browsesim cacheadvise cachehints cachereplay cachereport cachetune \
    logembed loggen logmatrix logmine logparse logsession modeldump ngram-mine plsa-train \
    querycache region-mine
