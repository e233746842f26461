# Generated from the commands and docs/ by go generate.
complete -c grecs-struct -l package -r -d 'call the package NAME (default config)'
complete -c grecs-struct -l narrow -d 'use exactly the types that the help shows, although the daemon may accept more'
complete -c grecs-struct -l syntax -x -a 'grecs grecs-2024 mailutils' -d 'also print a NewLoader function for the language NAME: grecs, grecs-2024 or mailutils'
complete -c grecs-struct -l color -x -a 'auto always never' -d 'use color in diagnostics; WHEN is auto, always or never'
complete -c grecs-struct -l help -s h -d 'print this help'
complete -c grecs-struct -l version -d 'print the version'
