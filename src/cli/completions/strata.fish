# Completion of strata for fish. The executable itself says what may come next.
function __strata_complete
    set -l words (commandline -opc | string replace -r '^~/' $HOME/)
    set -l token (commandline -ct)
    set -l current (string unescape -- "$token")
    set -l option
    if string match -qr -- '^--[^=]+=' "$current"
        set -l parts (string split -m 1 = -- $current)
        set -a words $parts[1]
        set option $parts[1]=
        set current $parts[2]
    end
    set -l reply ($words[1] completions fish --word=$words[2..] --word="$current" 2>/dev/null)

    switch "$reply[1]"
        case file
            __fish_complete_path "$current" | string replace -r '^' -- "$option"
        case folder
            __fish_complete_directories "$current" | string replace -r '^' -- "$option"
        case words
            string join \n -- "$option"$reply[2..]
    end
end
complete -c strata -f -a '(__strata_complete)'
