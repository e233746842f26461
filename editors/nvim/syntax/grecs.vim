" Highlighting for grecs files
if exists("b:current_syntax")
  finish
endif

syntax match grecsWord "[^[:space:];,(){}\"#<]\+" contains=NONE transparent
syntax match grecsKeyword "\(^\|[;{}]\)\@1<=\s*[A-Za-z_][A-Za-z0-9_-]*\ze\([[:space:];{(]\|$\)"
syntax match grecsConstant "[[:space:](,]\@1<=\(-\=\d\+\|0x\x\+\|yes\|no\|true\|false\)\ze[[:space:];,)]"
syntax region grecsString start=+"+ skip=+\\.+ end=+"\|\\\@1<!$+ contains=grecsEscape
syntax match grecsEscape "\\." contained
syntax region grecsString start=+<<-\= \=[\\"]\=\z([A-Za-z_][A-Za-z0-9_-]*\)+ end=+^\s*\z1\ze;\=\s*$+
syntax match grecsComment "\(#\|//\).*"
syntax region grecsComment start="/\*" end="\*/"
syntax match grecsDirective "^\s*#\(include\|include_once\|line\)\s.*"

highlight default link grecsKeyword Keyword
highlight default link grecsConstant Constant
highlight default link grecsString String
highlight default link grecsEscape SpecialChar
highlight default link grecsComment Comment
highlight default link grecsDirective Include

syntax sync fromstart
let b:current_syntax = "grecs"
