# Generated from the commands and docs/ by: UPDATE=1 go test ./cmd/... -run Manual
complete -c grecs-struct -l package -r -d 'call the package NAME'
complete -c grecs-struct -l color -x -a 'auto always never' -d 'colour the diagnostics: WHEN is auto, always or never'
complete -c grecs-struct -l help -s h -d 'print this help'
complete -c grecs-struct -l version -d 'print the version'
