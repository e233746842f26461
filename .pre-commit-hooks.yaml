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
