//go:build unix

package edit_test

import (
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/daemon/direvent"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
)

func TestWhatASecondRunWouldChangeIsRefused(t *testing.T) {
	// The condition [path=/srv] picks the plain block while there is one, and then the recursive block.
	const (
		plain     = "w { path /srv; }\n"
		recursive = "w { path /srv recursive; }\n"
		both      = plain + recursive
	)
	checkEdits(t, edit.Editor{IfPresent: true, Unique: true}, []editCase{
		{text: both, command: "unset|.w[path=/srv]", refusal: "^t:1.1: .* not safe to repeat\n^t:2.1: a second run"},
		{
			text: both + recursive, command: "unset|.w[path=/srv]",
			refusal: "^t:1.1: .* not safe to repeat\n^t:2.1: a second run",
		},
		{text: both, command: "unset|.w[1]", refusal: "^t:1.1: \n^t:2.1: "},
		{text: "l a;\nl (a, b);", command: "remove-items|.l=a|a", refusal: "^t:1.1: \n^t:2.1: "},
		{
			text: "l a;\nl a b;", command: "remove-items|.l=a|a",
			refusal: "^t:1.1: \n^t:2.1: a second run would fail: 'l' has neither",
		},

		// These commands are safe to repeat.
		{text: "l a;\nl (a, c);", command: "add-items|.l[1]=a|b", result: "l (a, b);\nl (a, c);"},
		{text: both, command: "unset|.w[2]", result: plain},
		{text: both, command: "unset|.w[path=/srv recursive]", result: plain},
		{text: both, command: "unset|.w[path=/tmp]", result: both},
	})

	// Without IfPresent, a removal need not be safe to repeat.
	checkEdits(t, edit.Editor{}, []editCase{{text: both, command: "unset|.w[path=/srv]", result: recursive}})
}

func TestSetWarnsIfASecondRunWouldMatchSomethingElse(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "w { p a; }\nw { p a b; }\n"})

	// The condition still picks the first block afterwards, so there is no warning.
	testenv.Diagnostics(t, applyWithWarnings(t, "set|.w[p=a].q|1"))

	// Once the first block has "p c", the condition picks the second.
	testenv.Diagnostics(t, applyWithWarnings(t, "set|.w[p=a].p|c"), "^t:2.5: warning: a second run would match this too")

	// This condition picks no block afterwards.
	testenv.Diagnostics(t, applyWithWarnings(t, "set|.w[p=c].p|d"))
}

func TestRemovingSeveralItems(t *testing.T) {
	checkEdits(t, edit.Editor{}, []editCase{
		{text: "l (a, b, c);", command: "remove-items|.l|a|b", result: "l (c);"},
		{text: "l (a, b);\nl (c, d);", command: "remove-items|.l|d|a", result: "l (b);\nl (c);"},
		{text: "l (a, b);", command: "remove-items|.l|a|z", refusal: "nothing matches .l with the item 'z'"},
		{text: "l x (a, b);", command: "remove-items|.l|a|x", refusal: "not in its list"},
		{text: "l (a, b);\nl (a);", command: "remove-items|.l|b|a", refusal: "1 of 2\n2 of 2"},
	})
	checkEdits(t, edit.Editor{IfPresent: true}, []editCase{
		{text: "l (a, b);", command: "remove-items|.l|z|a", result: "l (b);"},
		{text: "l (a, b);", command: "remove-items|.m|a", result: "l (a, b);"},
	})
}

func TestAConditionWithSeveralWords(t *testing.T) {
	const block = `w { command "/bin/a b"; }` + "\n"
	checkEdits(t, edit.Editor{Unique: true}, []editCase{
		// Several words match one string with blanks, unless each word is quoted.
		{text: block, command: "add|.w[command=/bin/a b]", result: block},
		{text: block, command: "unset|.w[command=/bin/* b]", result: ""},
		{text: block, command: `unset|.w[command="/bin/a" "b"]`, refusal: "nothing matches"},

		// A new block writes the words as one value or as several, as the existing blocks do.
		{text: block, command: "add|.w[command=c d]", result: block + "w {\n    command \"c d\";\n}\n"},
		{text: "w { p a -b; }\n", command: "add|.w[p=c -d]", result: "w { p a -b; }\nw {\n    p c -d;\n}\n"},

		// With no block to follow, only words that look like a command line become one string.
		{
			command: "add|.w[command=a -x][path=b c][n=1 -2]",
			result:  "w {\n    command \"a -x\";\n    path b c;\n    n 1 -2;\n}\n",
		},
	})

	// A table says how many values each keyword takes.
	table, err := keywords.For(new(direvent.Config))
	testenv.Check(t, err)
	checkEdits(t, edit.Editor{Loader: &grecs.Loader{Secrets: table}}, []editCase{
		{
			command: "add|.watcher[command=a b][path=c recursive]",
			result:  "watcher {\n    command \"a b\";\n    path c recursive;\n}\n",
		},
	})
}
