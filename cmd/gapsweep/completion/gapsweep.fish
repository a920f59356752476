# fish completion for gapsweep
function __gapsweep_choices
    set -l before (commandline -opc)
    set -l last (commandline -ct)
    set -l choices ($before[1] completion --words -- $before[2..] "$last" 2>/dev/null)
    if set -q choices[1]
        printf '%s\n' $choices
    else
        __fish_complete_path "$last"
    end
end
complete -c gapsweep -f -a '(__gapsweep_choices)'
