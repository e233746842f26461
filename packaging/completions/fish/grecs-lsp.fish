# Generated from the commands and docs/ by go generate.
complete -c grecs-lsp -l stdio -d 'ignored; some editors pass this option'
complete -c grecs-lsp -l clientProcessId -r -d 'ignored; the editor also gives its PID when it initializes the server'
complete -c grecs-lsp -l color -x -a 'auto always never' -d 'use color in diagnostics; WHEN is auto, always or never'
complete -c grecs-lsp -l help -s h -d 'print this help'
complete -c grecs-lsp -l version -d 'print the version'
