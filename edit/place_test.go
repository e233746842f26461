//go:build unix

package edit_test

import (
	"testing"

	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestAddingBeforeAStatement(t *testing.T) {
	checkEdits(t, edit.Editor{Before: ".*.d"}, []editCase{
		{text: "# far\n\n# one\n/* two\n*/ d;", command: "add|.n|1", result: "# far\n\nn 1;\n# one\n/* two\n*/ d;"},
		{text: "a; # of a\nd;", command: "add|.n|1", result: "a; # of a\nn 1;\nd;"},
		{text: "# c\n#line 7\nd;", command: "add|.n|1", result: "# c\n#line 7\nn 1;\nd;"},
		{text: "s { a; d; }", command: "add|.s.n|1", result: "s { a; n 1; d; }"},
		{text: "s {\n\td;\n}\n", command: "add|.s.t.n|1", result: "s {\n\tt {\n\t\tn 1;\n\t}\n\td;\n}\n"},
		{text: "s { a; }\ns { d; }", command: "add|.s.n|1", result: "s { a; }\ns { n 1; d; }"},
		{text: "d 1\ne 2;", command: "add-items|.n|1", result: "n (1);\nd 1\ne 2;"},

		// Before must name exactly one statement, in the block that gets the new statement.
		{text: "s { d; }\ns { d; }", command: "add|.s.n|1", refusal: "1 of 2\n2 of 2"},
		{text: "s { d; }", command: "add|.n|1", refusal: "^t:1.5: .* is not in the block that 'n' is added to"},
		{text: "a;", command: "add|.n|1", refusal: `nothing matches \.\*\.d`},
	})

	// With All, each block that has the anchor gets the statement.
	checkEdits(t, edit.Editor{Before: ".s.d", All: true, Unique: true}, []editCase{
		{text: "s { n 1; d; } s { d; } s { }", command: "add|.s.n|1", result: "s { n 1; d; } s { n 1; d; } s { }"},
		{text: "s { d; d; }", command: "add|.s.n|1", refusal: "1 of 2\n2 of 2"},
		{text: "s { d; n 1; }", command: "add|.s.n|1", refusal: "^t:1.8: this is there already, but after 'd'"},
	})
}

func TestAddingAfterAStatement(t *testing.T) {
	checkEdits(t, edit.Editor{After: ".*.a", Unique: true}, []editCase{
		{
			text: "  a; /* x\n */ # y\n  # of d\n  d;", command: "add|.n|1",
			result: "  a; /* x\n */ # y\n  n 1;\n  # of d\n  d;",
		},
		{text: "a; /* x */ d;", command: "add|.n|1", result: "a; n 1; /* x */ d;"},
		{text: "a {\n};", command: "add|.n|1", result: "a {\n};\nn 1;"},
		{text: "a <<E\nE\nd;", command: "add|.n|1", result: "a <<E\nE\nn 1;\nd;"},
		{text: "a 1;\nd;", command: "add|.a|2", result: "a 1;\na 2;\nd;"},
		{text: "a 1;\na 2;\nd;", command: "add|.a|2", result: "a 1;\na 2;\nd;"},
		{text: "n 1; a;", command: "add|.n|1", refusal: "there already, but before 'a'"},
	})
}

// An anchor is the statement that Before or After names.
func TestAnAnchorInAnIncludedFile(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "# of the include\n#include ./x\n# more\n", "x": "d;"})
	testenv.Check(t, apply(t, edit.Editor{Before: ".d"}, "add|.m|1"))
	testenv.Check(t, apply(t, edit.Editor{After: ".d"}, "add|.n|1"))
	testenv.Equal(t, testenv.Read(t, "x"), "m 1;\nd;\nn 1;")

	testenv.Diagnostics(t, apply(t, edit.Editor{Before: ".d", After: ".d"}, "add|.n|1"), "cannot both be set")
}
