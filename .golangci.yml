version: "2"

linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - gocritic
    - gocyclo
    - intrange
    - lll
    - misspell
    - modernize
    - nilerr
    - noctx
    - nolintlint
    - revive
    - thelper
    - unconvert
    - unparam
    - usetesting
  settings:
    errcheck:
      exclude-functions: # each is used only where nothing was written
        - (*os.File).Close
        - (*os.Root).Close
        - (io/fs.File).Close
    gocyclo:
      min-complexity: 25
    lll:
      line-length: 120
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    rules:
      - linters: [lll]
        source: '`(grecs|arg|doc|enum|default|json):".*"`|https?://' # struct tags and URLs
      - linters: [unparam]
        text: Marshal(Text|Grecs) # the interface fixes its results
      - linters: [staticcheck]
        text: "SA1019: .* is deprecated: .* of no use to other modules" # this module is what they are for
      - path: _test\.go$
        linters: [staticcheck]
        text: "SA1019: .*Layers is deprecated" # they must keep working
      - path: ^keywords/
        text: should have a package comment # it is in a generated file, which the linter skips

formatters:
  enable:
    - gci
    - gofmt
  settings:
    gci:
      sections: [standard, default, prefix(github.com/grecs-go/grecs)]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
