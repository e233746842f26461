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
	const watchers = "w { path /srv; }\nw { path /srv recursive; }\n"
	checkEdits(t, edit.Editor{IfPresent: true, Unique: true}, []editCase{
		{text: watchers, command: "unset|.w[path=/srv]", refusal: "^t:1.1: .* not safe to repeat\n^t:2.1: a second run"},
		{
			text: watchers + watchers[17:], command: "unset|.w[path=/srv]",
			refusal: "^t:1.1: .* not safe to repeat\n^t:2.1: a second run",
		},
		{text: watchers, command: "unset|.w[1]", refusal: "^t:1.1: \n^t:2.1: "},
		{text: "l a;\nl (a, b);", command: "remove-items|.l=a|a", refusal: "^t:1.1: \n^t:2.1: "},
		{text: "l a;\nl (a, c);", command: "add-items|.l[1]=a|b", result: "l (a, b);\nl (a, c);"},
		{
			text: "l a;\nl a b;", command: "remove-items|.l=a|a",
			refusal: "^t:1.1: \n^t:2.1: a second run would fail: 'l' has neither",
		},
		{text: watchers, command: "unset|.w[2]", result: watchers[:17]},
		{text: watchers, command: "unset|.w[path=/srv recursive]", result: watchers[:17]},
		{text: watchers, command: "unset|.w[path=/tmp]", result: watchers},
	})
	checkEdits(t, edit.Editor{}, []editCase{{text: watchers, command: "unset|.w[path=/srv]", result: watchers[17:]}})
}

func TestSetWarnsIfASecondRunWouldMatchSomethingElse(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "w { p a; }\nw { p a b; }\n"})
	testenv.Diagnostics(t, warnings(t, "set|.w[p=a].q|1"))
	testenv.Diagnostics(t, warnings(t, "set|.w[p=a].p|c"), "^t:2.5: warning: a second run would match this too")
	testenv.Diagnostics(t, warnings(t, "set|.w[p=c].p|d"))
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

func TestAChildOfSeveralWords(t *testing.T) {
	const command = `w { command "/bin/a b"; }` + "\n"
	checkEdits(t, edit.Editor{Unique: true}, []editCase{
		{text: command, command: "add|.w[command=/bin/a b]", result: command},
		{text: command, command: "unset|.w[command=/bin/* b]"},
		{text: command, command: `unset|.w[command="/bin/a" "b"]`, refusal: "nothing matches"},
		{text: command, command: "add|.w[command=c d]", result: command + "w {\n    command \"c d\";\n}\n"},
		{text: "w { p a -b; }\n", command: "add|.w[p=c -d]", result: "w { p a -b; }\nw {\n    p c -d;\n}\n"},
		{
			command: "add|.w[command=a -x][path=b c][n=1 -2]",
			result:  "w {\n    command \"a -x\";\n    path b c;\n    n 1 -2;\n}\n",
		},
	})
	table, err := keywords.For(new(direvent.Config))
	testenv.Check(t, err)
	checkEdits(t, edit.Editor{Loader: &grecs.Loader{Secrets: table}}, []editCase{
		{
			command: "add|.watcher[command=a b][path=c recursive]",
			result:  "watcher {\n    command \"a b\";\n    path c recursive;\n}\n",
		},
	})
}
