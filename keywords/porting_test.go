package keywords_test

import (
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// roundTrip loads text that Marshal must give back exactly.
func roundTrip[T any](t *testing.T, text string) T {
	t.Helper()
	got := load[T](t, text)
	written, err := grecs.Marshal(&got)
	testenv.Check(t, err)
	testenv.Equal(t, string(written), text)
	return got
}

// compactHelp returns the help for a T, without its blank lines.
func compactHelp[T any](t *testing.T) string {
	t.Helper()
	table, err := keywords.For(new(T))
	testenv.Check(t, err)
	var help strings.Builder
	testenv.Check(t, table.WriteHelp(&help))
	return strings.ReplaceAll(help.String(), "\n\n", "\n")
}

func TestAtRecordsPositions(t *testing.T) {
	got := roundTrip[struct {
		Port   keywords.At[int]
		Hosts  []keywords.At[string]
		Words  keywords.At[[]string] `grecs:",variadic"`
		Log    keywords.At[struct{ N int }]
		Absent keywords.At[int]
	}](t, "port 80;\nhosts (a, b);\nwords x y;\nlog {\n    n 1;\n}\n")
	testenv.Equal(t, fmt.Sprint(got),
		"{{80 input:1.6-7} [{a input:2.8} {b input:2.11}] {[x y] input:3.1-9} {{1} input:4.1-6.1} {0 }}")
}

func TestConvert(t *testing.T) {
	n, err := testenv.MustParse(t, grecs.Loader{}, "a (0x10, 300);").Lookup("a")
	testenv.Check(t, err)
	numbers, err := keywords.Convert[[]int](n.Value())
	testenv.Check(t, err)
	testenv.Equal(t, numbers, []int{16, 300})

	_, err = keywords.Convert[[]uint8](n.Value())
	testenv.Diagnostics(t, err, `^t:1.3-13: this place takes a single value`)
	_, err = keywords.Convert[[]int8](n.Value())
	testenv.Diagnostics(t, err, `^t:1.10-12: '300' is out of range`)
	_, err = keywords.Convert[int](tree.Value{})
	testenv.Diagnostics(t, err, `'' is not a number`)
	_, err = keywords.Convert[chan int](n.Value())
	testenv.Diagnostics(t, err, `cannot be read into`)
}

// environ has one keyword that is both a statement and a block.
type environ struct {
	Items []string `grecs:"environ,variadic"`
	Block *struct {
		Clear bool `grecs:",flag"`
	} `grecs:"environ"`
}

func TestFlagsAndAKeywordOfTwoForms(t *testing.T) {
	got := roundTrip[environ](t, "environ a b;\nenviron {\n    clear;\n}\n")
	testenv.Equal(t, got.Block.Clear && len(got.Items) == 2, true)
	testenv.Equal(t, load[environ](t, "environ { clear no; }").Block.Clear, false)
	testenv.Equal(t, compactHelp[environ](t), "environ <arg: string>...;\nenviron {\n  clear;\n}\n")
}

// access has statements with clauses.
type access struct {
	Rules []struct {
		Verdict string         `grecs:",keyword"`
		All     bool           `grecs:"all|any,clause"`
		Group   []string       `grecs:",clause"`
		From    []netip.Prefix `grecs:",clause" arg:"addr"`
	} `grecs:"allow|deny"`
}

func TestClausesAndMixedValues(t *testing.T) {
	const text = "allow group (a, b) from (10.0.0.0/8);\n"
	testenv.Equal(t, fmt.Sprint(roundTrip[access](t, text+"deny all;\n")),
		"{[{allow false [a b] [10.0.0.0/8]} {deny true [] []}]}")
	testenv.Equal(t, strings.SplitAfter(compactHelp[access](t), "\n")[0],
		"allow [all|any] [group <arg: list of string>] [from <addr: list of CIDR>];\n")
	testenv.Diagnostics(t, loadError[access]("allow form x;\nallow from ::1 all;\ndeny group;"),
		`:1.7-10: 'form' does not belong .* did you mean 'from'`,
		`:2.16-18: .* in that order`, `:3.6-10: 'group' needs a value`)

	want := []any{"group", []any{"a", "b"}, "from", []any{"10.0.0.0/8"}}
	testenv.Equal(t, roundTrip[struct{ Allow []any }](t, text).Allow, want)
	testenv.Equal(t, roundTrip[struct {
		Allow []any `grecs:",variadic"`
	}](t, text).Allow, want)
	testenv.Equal(t, roundTrip[struct {
		Allow []tree.Value `grecs:",variadic"`
	}](t, text).Allow[1].IsList(), true)
}

func TestDecodingIntoAny(t *testing.T) {
	type m = map[string]any
	const text = "a 1;\nb (x);\nc;\nh a.b {\n    x {\n        p 1;\n    }\n}\nr 1;\nr {\n    q 2;\n}\n"
	want := m{"a": "1", "b": []any{"x"}, "c": []any{}, "h": m{"a.b": m{"x": m{"p": "1"}}}, "r": []any{"1", m{"q": "2"}}}
	testenv.Equal(t, roundTrip[m](t, text), want)
	testenv.Equal(t,
		load[any](t, strings.Replace(text, "a.b {\n    x {\n        p 1;\n    }\n}", "a.b x { p 1; }", 1)), any(want))
	testenv.Equal(t, load[struct{ Env, Opts m }](t, "env A 1; env B 2 3; opts { k v; }"),
		struct{ Env, Opts m }{m{"A": "1", "B": []any{"2", "3"}}, m{"k": "v"}})

	var got m
	loader := grecs.Loader{Overrides: []string{".h.x.p=2"}}
	testenv.Check(t, loader.Unmarshal(t.Context(), []byte("h { x { p 1; } }"), &got))
	testenv.Equal(t, got, m{"h": m{"x": m{"p": "2"}}})
	got["self"] = got
	_, err := grecs.Marshal(got)
	testenv.Diagnostics(t, err, "holds itself")
}

func TestRestFieldTakesUnknownStatements(t *testing.T) {
	const text = "n 1;\nz a (b);\nmod x {\n    y;\n}\nz c;\n"
	nodes := roundTrip[struct {
		N    int
		Rest []*tree.Node `grecs:",rest"`
	}](t, text).Rest
	testenv.Equal(t, testenv.Paths(t, nodes...), ".z: \"a\" (\"b\")\n.mod=\"x\".y: \n.z: \"c\"\n")

	type numbers struct {
		N    int
		Rest map[string]int `grecs:",rest"`
	}
	testenv.Equal(t, roundTrip[numbers](t, "n 1;\na 2;\nb 3;\n"), numbers{1, map[string]int{"a": 2, "b": 3}})
	_, err := grecs.Marshal(numbers{Rest: map[string]int{"n": 1}})
	testenv.Diagnostics(t, err, "keyword of another field")

	table, err := keywords.ParseHelp("help", []byte(compactHelp[numbers](t)))
	testenv.Check(t, err)
	testenv.MustParse(t, grecs.Loader{Keywords: table}, text)
}

func TestURLsAndFacilities(t *testing.T) {
	type config struct {
		Home     *url.URL
		Facility keywords.Facility
	}
	testenv.Equal(t, roundTrip[config](t, "home http://h/p;\nfacility local3;\n").Home.Host, "h")
	testenv.Equal(t, load[config](t, "facility LOG_MAIL;").Facility.Priority()+
		load[config](t, "facility 19;").Facility.Priority(), 2<<3+19<<3)
	testenv.Diagnostics(t, loadError[config]("home \"a b://\"; facility deamon;"), "is not valid", "did you mean 'daemon'")
}

// leaky quotes part of its text in its error.
type leaky string

func (*leaky) UnmarshalText(text []byte) error {
	return fmt.Errorf("bad start %q: %w", text[:5], errFirst)
}

// vault has each kind of secret field, and a validator that quotes the password.
type vault struct {
	User     string
	Password string             `grecs:",secret" default:"hunter0"`
	PIN      int                `grecs:",secret"`
	Token    leaky              `grecs:",secret"`
	Keys     struct{ A, B int } `grecs:",secret"`
	Reject   bool
}

func (v *vault) ValidateGrecs(*tree.Node) error {
	if v.Reject {
		return errors.New("the password " + v.Password + " is too weak")
	}
	return nil
}

func TestASecretAppearsNowhere(t *testing.T) {
	for _, text := range []string{
		"pin hunter2;", "token hunter2;", "password hunter2 hunter3;",
		"password (hunter2);", "password hunter2!x;", "password = hunter2;",
		"password \"hunter2;", "pasword hunter2;", "user a\npassword hunter2;",
		"password hunter2; user;", "password hunter2; reject yes;",
		"password <<E\nhunter2\\q\nE; user;", "password <<E\nx\nE;\npin\n  hunter2;",
		"keys {\n a\n hunter2;\n hunter3 1;\n}", "password 'hunter2';",
		"password \"x\nhunter2\"\nhunter3 =;", "user { password hunter2; }",
		"password hunter2\x00;", "password \"hunter2\" }", "",
	} {
		loader := grecs.Loader{}
		if text == "" { // the secret comes from an override instead
			loader.Overrides = []string{".pin=hunter2"}
		}
		err := loader.Unmarshal(t.Context(), []byte(text), new(vault))

		var shown strings.Builder
		testenv.Check(t, diag.Print(&shown, err))
		for _, d := range diag.From(err) {
			encoded, _ := d.MarshalJSON()
			fmt.Fprint(&shown, string(encoded), d.Cause)
		}
		if err == nil || strings.Contains(shown.String(), "hunt") {
			t.Errorf("%q gave\n%s", text, &shown)
		}
	}

	testenv.Diagnostics(t, loadError[vault]("password x1y2; reject yes;"), `the password \*\*\* is too weak`)
	testenv.Diagnostics(t, loadError[vault]("pin x;"), `^input:1.5: pin: '\*\*\*' is not a number`)
	testenv.Equal(t, errors.Is(loadError[vault]("token hunter2;"), errFirst), true)
	testenv.Equal(t, strings.Contains(compactHelp[vault](t), "hunt"), false)
}

func TestTypeErrorsAreReportedWithSyntaxErrors(t *testing.T) {
	type config struct {
		Name   string `grecs:",required"`
		Port   int
		Server []struct {
			Root string `grecs:",required"`
			Size int
		}
	}

	tests := []struct {
		text string
		want []string
	}{
		{text: "name = a;\nport x;", want: []string{`:1.6: '='`, `:2.6: port: 'x' is not a number`}},
		{
			text: "server { root ?; size x; }\nprot 1;",
			want: []string{`:1.15: '\?'`, `:1.23: size`, `:2.1-4: unknown keyword`},
		},
		{
			text: "port (1,\n  2;\nserver { size y }\nport z;",
			want: []string{`:1.6: this list is not closed`, `:3.15: missing ';'`, `:4.6: port`},
		},
		{text: "port ? a\n    more b;\nname a;", want: []string{`:1.6: '\?'`}},
		{
			text: "port x;\nserver {\n root a;\nport 1;",
			want: []string{`:1.6: port`, `:2.8: the 'server' block is not closed`},
		},
		{text: "server {\n root a; }\n size 1;\n}\nname a;", want: []string{`:4.1: this '}' closes no block`}},
		{
			text: "server ? { size x; }\nport y;\n#include \"gone\"\n",
			want: []string{`:1.8: '\?'`, `:2.6: port`, `cannot include`},
		},
	}
	for _, tc := range tests {
		t.Run(tc.text, func(t *testing.T) {
			got := config{Port: 7}
			testenv.Diagnostics(t, grecs.Unmarshal([]byte(tc.text), &got), tc.want...)
			testenv.Equal(t, got, config{Port: 7})
		})
	}
}

func TestMarshalWritesWhatLibgrecsReads(t *testing.T) {
	type config struct {
		Module []struct {
			Name    string `grecs:",tag"`
			Command string
		}
		Text string
	}
	roundTrip[config](t, "module gcide;\ntext <<EOT\nSay \"hi\".\n\tC:\\\\\nEOT;\n")

	libgrecs := peer.Grecs(t)
	testenv.Enter(t, nil)
	for seed := range gen.Count(300) {
		label := fmt.Sprint("seed ", seed)
		r := gen.New(seed)
		want := config{
			Text: r.Text() + "\n" + r.Pick("", "EOT\n", "# include x\n", "#5 \"f\"\n") + r.Text() + r.Pick("", "\n"),
		}
		text, err := grecs.Marshal(want)
		testenv.Check(t, err)
		testenv.Equal(t, load[config](t, string(text)), want, label)

		testenv.Write(t, testenv.Files{"t": string(text)})
		theirs, err := libgrecs.Run("t")
		testenv.Check(t, err)
		testenv.Equal(t, theirs, testenv.Paths(t, testenv.MustParse(t, grecs.Loader{Portable: true}, string(text))), label)
		if t.Failed() {
			break
		}
	}
}
