// The grecs language. White space and comments never get this far, and the lexer
// has already joined adjacent quoted strings and supplied the semicolon that a
// here-document may do without.
//
// There are no error rules: after a mistake, parser.resume finds the next
// statement and the grammar starts afresh.

%{
package grecs

import "github.com/grecs-go/grecs/internal/ast"
%}

%union {
	cell ast.Cell
}

%token <cell> tKeyword // a word that is shaped like a keyword
%token <cell> tString  // any other word, a quoted string or a here-document
%token <cell> '(' ')' '}'
%token tInvalid        // no rule accepts it

%%

statements
	: // none
	| statements head ';'
	| statements block
	| statements block ';'

block
	: open statements '}' { build(yylex).Close(); build(yylex).Extend($3) }

open
	: head '{'            { build(yylex).Open() }

// A keyword and its values, which are the tag if a block follows.
head
	: tKeyword            { begin(yylex, $1) }
	| head tKeyword       { build(yylex).Add($2) }
	| head tString        { build(yylex).Add($2) }
	| head list

list
	: lparen ')'           { build(yylex).CloseList($2) }
	| lparen items ')'     { build(yylex).CloseList($3) }
	| lparen items ',' ')' { build(yylex).CloseList($4) }

lparen
	: '('                 { build(yylex).OpenList($1) }

items
	: item
	| items ',' item

item
	: tKeyword            { build(yylex).Add($1) }
	| tString             { build(yylex).Add($1) }
	| list
