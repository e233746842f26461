// The grecs language. White space and comments never get this far, and the lexer
// has already joined adjacent quoted strings and supplied the semicolon that a
// here-document may do without.
//
// Tokens carry no values, which keeps the stack cheap. Each rule that has an action
// ends in a token and is reduced with no lookahead, so the action finds that token
// still current in the parser.
//
// There are no error rules: after a mistake, parser.resume finds the next
// statement and the grammar starts afresh.

// The blank lines below keep goyacc's notice out of the package's documentation.
%{


package grecs
%}

%union {}

%token tKeyword // a word that is shaped like a keyword
%token tString  // any other word, a quoted string or a here-document
%token tInvalid // no rule accepts it

%%

statements
	: // none
	| statements head ';'
	| statements block
	| statements block ';'

block
	: open statements '}' { build(yylex).closeBlock() }

open
	: head '{'            { build(yylex).openBlock() }

// A keyword and its values, which are the tag if a block follows.
head
	: tKeyword            { build(yylex).statement() }
	| head tKeyword       { build(yylex).value() }
	| head tString        { build(yylex).value() }
	| head list

list
	: lparen ')'           { build(yylex).closeList() }
	| lparen items ')'     { build(yylex).closeList() }
	| lparen items ',' ')' { build(yylex).closeList() }

lparen
	: '('                 { build(yylex).openList() }

items
	: tKeyword            { build(yylex).value() }
	| tString             { build(yylex).value() }
	| list
	| items ',' tKeyword  { build(yylex).value() }
	| items ',' tString   { build(yylex).value() }
	| items ',' list
