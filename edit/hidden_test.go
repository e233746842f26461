//go:build unix

package edit_test

import (
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/daemon/dicod"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
)

// A statement is hidden if a mistake makes it a part of the statement before it.
// In "a 1\nb 2;", b is a value of a. Setting or removing a would silently drop b.

func TestAHiddenStatementIsNoticedByItsLayout(t *testing.T) {
	checkEdits(t, edit.Editor{}, []editCase{
		{text: "a 1\nb;", command: "set|.a|2", refusal: "'b' is read as a value"},
		{text: "a\nb 1;", command: "unset|.a", refusal: "'b' is read as a value"},
		{text: "a\nb { }", command: "unset|.a", refusal: "'b' is read as a value"},
		{text: "a #fff;\nb;", command: "unset|.a", refusal: "'b' is read as a value"},

		// After a bare keyword, a lone word on the next line may well be the value that is being set.
		{text: "a\nb;", command: "set|.a|c", result: "a\nc;"},
		{text: "a\nb;", command: "set|.a|c|d", result: "a c d;"},
		{text: "a\n b;", command: "set|.a|c|d", result: "a\n c d;"},

		// The hidden statement would go with its block in any case.
		{text: "s { a 1\nb 2; }\nc;", command: "unset|.s", result: "c;"},
	})
}

func TestStatementsHiddenInAHeredocAreNotLost(t *testing.T) {
	// The first terminator is misspelled, so the here-document runs on to the second.
	const overrun = "a <<EOT\nx\nEOF;\nb 1;\nc <<EOT\ny\nEOT;\n"
	const waiver = "# grecs-lint: ignore heredoc-overrun\n"
	checkEdits(t, edit.Editor{}, []editCase{
		{
			text: overrun, command: "set|.a|2",
			refusal: `^t:3.1-4: the statements up to line 7 would be lost with 'a': the here-document 'EOT' runs on`,
		},
		{
			text:    "s { a <<EOT\nEOF;\n}\nu { c <<EOT\nEOT;\n}\n",
			command: "unset|.s", refusal: "up to line 5 would be lost with 's'",
		},
		{text: overrun + "d 1;\n", command: "unset|.d", result: overrun},
		{text: waiver + overrun, command: "set|.a|2", result: waiver + "a 2;\n"},
	})
}

func TestAHiddenStatementIsNoticedByItsKeyword(t *testing.T) {
	table, err := keywords.For(new(dicod.Config))
	testenv.Check(t, err)

	// A table helps even if it is given only to name the secrets.
	for _, loader := range []*grecs.Loader{{Keywords: table}, {Secrets: table}} {
		checkEdits(t, edit.Editor{Loader: loader, AllowOldErrors: true}, []editCase{
			{
				text: "max-children 18\n    user nobody;", command: "set|.max-children|5",
				refusal: "^t:2.5-8: 'user' is read as a value",
			},
			{text: "max-children 18 user nobody;", command: "unset|.max-children", refusal: "'user' is read as a value"},
			{text: "max-children 18\n  user;", command: "unset|.max-children", refusal: "'user' is read as a value"},
			{text: "max-children\nusr nobody;", command: "unset|.max-children", refusal: "'usr' is read as a value"},
			{text: "max-children sasl { }", command: "unset|.max-children", refusal: "'sasl' is read as a value"},
			{text: "max-kids 18\n  user nobody;", command: "unset|.max-kids", refusal: "'user' is read as a value"},
			{text: "alias a b\n  user nobody;", command: "unset|.alias", refusal: "'user' is read as a value"},
			{text: "database { name a handler b; }", command: "set|.database.name|c", refusal: "'handler' is read as a value"},

			// These extra words are not taken for statements.
			{text: "max-children many more;", command: "set|.max-children|5", result: "max-children 5;"},
			{text: "max-children 18 user;", command: "set|.max-children|5", result: "max-children 5;"},
			{text: `max-children 18 "user" x;`, command: "set|.max-children|5", result: "max-children 5;"},
			{text: "alias a show user x;", command: "unset|.alias", result: ""},
			{text: "alias u\nuser;", command: "unset|.alias", result: ""},
			{text: "acl a { allow\ngroup x; }", command: "set|.acl.allow|all", result: "acl a { allow\nall; }"},
		})
	}
}
