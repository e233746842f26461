// Package code names the kinds of diagnostic. The code is the word in brackets at the end of a message:
//
//	site.conf:2.1-4: warning: ... [no-effect]
//
// A code never changes its meaning, since files waive warnings by it and scripts match on it.
// docs/codes.md explains each code, and explanations.go is generated from that page.
package code

import "slices"

// A Code is a short name for a kind of diagnostic.
type Code string

// The codes. To add one, add it here and to docs/codes.md, and run go generate ./...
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

// IsKnown reports whether c is one of the codes above, and not a program's own.
func (c Code) IsKnown() bool {
	return slices.ContainsFunc(All(), func(d Description) bool { return d.Code == c })
}

// Summary returns what the code stands for. A code that a program
// has made up for its own checks gets the summary of [Rejected].
func (c Code) Summary() string {
	for _, d := range All() {
		if d.Code == c {
			return d.Summary
		}
	}
	return Rejected.Summary()
}
