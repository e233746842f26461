// Package code names the kinds of diagnostic. A code never changes its meaning, since
// files waive warnings by it and scripts match on it.
package code

// A Code is a short name for a kind of diagnostic.
type Code string

// The codes. All describes each.
const (
	Syntax            Code = "syntax"
	MissingSemicolon  Code = "missing-semicolon"
	EqualsSign        Code = "equals-sign"
	TypographicQuote  Code = "typographic-quote"
	StrayCharacter    Code = "stray-character"
	Unclosed          Code = "unclosed"
	UnknownEscape     Code = "unknown-escape"
	SuspectComment    Code = "suspect-comment"
	HeredocOverrun    Code = "heredoc-overrun"
	Macro             Code = "macro"
	Template          Code = "template"
	RemovedBrackets   Code = "removed-brackets"
	Encoding          Code = "encoding"
	Unreadable        Code = "unreadable"
	MissingInclude    Code = "missing-include"
	BadInclude        Code = "bad-include"
	ShadowedInclude   Code = "shadowed-include"
	GlobFolder        Code = "glob-folder"
	GlobBackup        Code = "glob-backup"
	BadDirective      Code = "bad-directive"
	MisspeltDirective Code = "misspelt-directive"
	ErrorDirective    Code = "error-directive"
	Preprocessor      Code = "preprocessor"
	Variable          Code = "variable"
	Script            Code = "script"
	Unportable        Code = "unportable"
	UnknownKeyword    Code = "unknown-keyword"
	MissingKeyword    Code = "missing-keyword"
	WrongForm         Code = "wrong-form"
	MissingValue      Code = "missing-value"
	ExtraValue        Code = "extra-value"
	BadValue          Code = "bad-value"
	Duplicate         Code = "duplicate"
	Deprecated        Code = "deprecated"
	Rejected          Code = "rejected"
	OpenACL           Code = "open-acl"
	UnreachableRule   Code = "unreachable-rule"
	HostBits          Code = "host-bits"
	SocketRule        Code = "socket-rule"
	LoginTooEarly     Code = "login-too-early"
	NoLogin           Code = "no-login"
	InetdACL          Code = "inetd-acl"
	NameCase          Code = "name-case"
	DuplicateDatabase Code = "duplicate-database"
	DroppedDatabase   Code = "dropped-database"
	DatabaseLoop      Code = "database-loop"
	ModuleParameter   Code = "module-parameter"
	BrokenReply       Code = "broken-reply"
	UnknownStrategy   Code = "unknown-strategy"
	NoEffect          Code = "no-effect"
	NoTLS             Code = "no-tls"
	StopsProgram      Code = "stops-program"
	NoMail            Code = "no-mail"
	NoWatcher         Code = "no-watcher"
	CommandPath       Code = "command-path"
	ShellSyntax       Code = "shell-syntax"
	ShellInjection    Code = "shell-injection"
	UnquotedMacro     Code = "unquoted-macro"
	UnknownMacro      Code = "unknown-macro"
	NotExpanded       Code = "not-expanded"
	SelfTrigger       Code = "self-trigger"
	SingleFile        Code = "single-file"
	JoinedPatterns    Code = "joined-patterns"
	NegatedPatterns   Code = "negated-patterns"
	ZeroTimeout       Code = "zero-timeout"
	UserChange        Code = "user-change"
	ShadowedPath      Code = "shadowed-path"
	SkippedDirectory  Code = "skipped-directory"
	MissingProgram    Code = "missing-program"
	MissingModule     Code = "missing-module"
	MissingDictionary Code = "missing-dictionary"
	MissingDirectory  Code = "missing-directory"
	OlderDaemon       Code = "older-daemon"
	ChangedBehavior   Code = "changed-behavior"
	ReleaseDifference Code = "release-difference"
	Override          Code = "override"
	BadSchema         Code = "bad-schema"
	Unprintable       Code = "unprintable"
	Limit             Code = "limit"
	Failure           Code = "failure"
)

// A Description says what a code stands for.
type Description struct {
	Code    Code
	Summary string
}

// All returns every code, in the order of the stages that report them.
func All() []Description {
	return []Description{
		{Unreadable, "A file or a directory cannot be read"},
		{Encoding, "The file is not text, or is in an encoding that is not supported"},
		{MissingInclude, "An included file does not exist"},
		{BadInclude, "An include cannot be followed, for example because the file includes itself"},
		{ShadowedInclude, "An included file is both in the working directory and on the include path"},
		{GlobFolder, "A glob matches nothing, but would match in the directory of the including file"},
		{GlobBackup, "A glob includes a backup file"},
		{BadDirective, "A directive is malformed, or has no effect where it is"},
		{MisspeltDirective, "A comment looks like a mistyped directive"},
		{ErrorDirective, "The file has an #error, #abend or #warning line"},
		{Variable, "An environment variable is not set, or a reference or a $$ line is wrong"},
		{Preprocessor, "m4 or another preprocessor failed, or printed a message"},
		{Macro, "A macro has not been expanded"},
		{Template, "The file is a Jinja or ERB template"},
		{RemovedBrackets, "m4 removes the brackets in a value, since they are its quotes"},
		{Syntax, "The text is not valid syntax"},
		{MissingSemicolon, "A statement lacks its semicolon, or seems to"},
		{EqualsSign, "There is an equals sign between a keyword and its value"},
		{TypographicQuote, "Typographic quotes are used instead of plain ones"},
		{StrayCharacter, "A character is not allowed outside quotes"},
		{Unclosed, "A string, a comment, a list, a block or a here-document is not closed"},
		{UnknownEscape, "A backslash is followed by a character that is not an escape"},
		{SuspectComment, "A comment seems to have swallowed part of a statement"},
		{HeredocOverrun, "A here-document seems to have run past a mistyped closing word"},
		{Script, "A condition or a stack script cannot be evaluated"},
		{Unportable, "The C libgrecs would refuse the text, or read it differently"},
		{UnknownKeyword, "The program has no such keyword in this place"},
		{MissingKeyword, "A required keyword is not given"},
		{WrongForm, "A block is written as a statement, or a statement as a block"},
		{MissingValue, "A statement lacks a value, or a block its tag"},
		{ExtraValue, "There are more values than the keyword takes, or a list in place of one"},
		{BadValue, "A value has the wrong type, or is not one of the choices"},
		{Duplicate, "Something is given twice"},
		{Deprecated, "The keyword still works, but the program advises against it"},
		{Rejected, "One of the program's own checks failed"},
		{OpenACL, "An access list ends in allow, but admits the clients that no rule matches too"},
		{UnreachableRule, "An earlier rule with the opposite verdict matches the same clients"},
		{HostBits, "An address has bits outside its mask, so it matches no client"},
		{SocketRule, "A rule names a socket, so it matches no client"},
		{LoginTooEarly, "A rule needs a login, but applies before any client can log in"},
		{NoLogin, "A rule needs a login that cannot happen, or a user-db cannot work"},
		{InetdACL, "dicod does not apply the connection-acl in inetd mode"},
		{NameCase, "A name is written with other capitals than in its definition"},
		{DuplicateDatabase, "Two databases have one name"},
		{DroppedDatabase, "dicod drops a database because of one of its members"},
		{DatabaseLoop, "A virtual database contains itself"},
		{ModuleParameter, "One of dicod's modules refuses or ignores its parameters"},
		{BrokenReply, "Some text breaks the replies of the DICT protocol"},
		{UnknownStrategy, "A strategy block names no strategy, so it limits nothing"},
		{NoEffect, "A statement or a block has no effect"},
		{NoTLS, "A Mailutils server does not offer the TLS that the file seems to ask for"},
		{StopsProgram, "A statement that only some programs of Mailutils know stops the others"},
		{NoMail, "Mail is not sent or found as the file means it to be"},
		{NoWatcher, "direvent has nothing to watch, and crashes"},
		{CommandPath, "A command is not a path, and direvent does not search PATH"},
		{ShellSyntax, "A command has shell syntax, but no shell runs it"},
		{ShellInjection, "The name of a file becomes shell code"},
		{UnquotedMacro, "The name of a file is split into several arguments"},
		{UnknownMacro, "A command names a variable that direvent does not expand"},
		{NotExpanded, "direvent does not expand a ~, or a macro after single quotes"},
		{SelfTrigger, "A command writes where its own watcher sees that"},
		{SingleFile, "A watcher of one file stops working once the file is replaced"},
		{JoinedPatterns, "Adjacent patterns are joined into one"},
		{NegatedPatterns, "A negated pattern excludes nothing, since another pattern matches"},
		{ZeroTimeout, "A timeout of 0 kills each command at once"},
		{UserChange, "A command cannot change to its user"},
		{ShadowedPath, "One watcher's path stops another from getting a directory's events"},
		{SkippedDirectory, "A watcher's file patterns stop it from watching a subdirectory"},
		{MissingProgram, "This machine lacks a program, or cannot execute it"},
		{MissingModule, "This machine lacks one of dicod's modules"},
		{MissingDictionary, "This machine lacks the files of a database"},
		{MissingDirectory, "This machine lacks a directory that the file names"},
		{OlderDaemon, "The release of the daemon on this machine finds an error in the file"},
		{ChangedBehavior, "Two of the named releases accept the file, and do different things"},
		{ReleaseDifference, "Two of the named releases read the file with different meanings"},
		{Override, "An override is malformed, or matches nothing"},
		{BadSchema, "The schema is not the output of a daemon's --config-help"},
		{Unprintable, "The chosen output format cannot represent some text"},
		{Limit, "A limit was reached, or the load was canceled"},
		{Failure, "The command could not do what was asked"},
	}
}

// Summary returns what the code stands for.
func (c Code) Summary() string {
	for _, d := range All() {
		if d.Code == c {
			return d.Summary
		}
	}
	return Rejected.Summary()
}
