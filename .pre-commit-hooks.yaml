- id: grecs-lint
  name: grecs-lint
  description: Check grecs configuration files
  entry: grecs-lint
  language: golang
  files: &files (^|/)(dicod|direvent|mailutils|pies|\.grecs)\.conf$
  require_serial: true
  verbose: true # or warnings would not be shown
- id: grecs-fmt
  name: grecs-conf fmt
  description: Lay grecs configuration files out in the standard way
  entry: grecs-conf fmt -w
  language: golang
  files: *files

- id: grecs-lint-all
  name: grecs-lint (all hosts)
  description: Check every main file, whichever file has changed
  entry: grecs-lint .
  language: golang
  pass_filenames: false
  always_run: true # a file that is deleted matters too
  verbose: true
