package keywords_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// load returns the T that text gives, which must have no errors.
func load[T any](t *testing.T, text string) T {
	t.Helper()
	var got T
	testenv.Check(t, grecs.Unmarshal([]byte(text), &got))
	return got
}

// loadError returns the error of loading text into a T.
func loadError[T any](text string) error { return grecs.Unmarshal([]byte(text), new(T)) }

// firstValue is a hook that records its statement's keyword and first value.
type firstValue string

func (f *firstValue) UnmarshalGrecs(n *tree.Node) error {
	*f = firstValue(n.Keyword() + ":" + n.Value().Text())
	return nil
}

func TestAHookInAMapGetsWhatFollowsTheKey(t *testing.T) {
	type config struct{ Alias map[string]firstValue }
	want := config{map[string]firstValue{"q": "alias:QUIT"}}
	testenv.Equal(t, load[config](t, "alias q QUIT;"), want)

	var got config
	loader := grecs.Loader{Syntax: grecs.PathSyntax()}
	testenv.Check(t, loader.Unmarshal(t.Context(), []byte(".alias: q QUIT"), &got))
	testenv.Equal(t, got, want)
}

func TestDecodingABlockReadsItsTag(t *testing.T) {
	var tagged struct {
		Name string `grecs:",tag"`
		Port int
	}
	var plain struct{ Port int }
	block, err := testenv.MustParse(t, grecs.Loader{}, "s web { port 1; }").Lookup(".s")
	testenv.Check(t, err)

	for _, target := range []any{&tagged, &plain} {
		table, err := keywords.For(target)
		testenv.Check(t, err)
		testenv.Check(t, table.Decode(block, target, keywords.Options{}))
	}
	testenv.Equal(t, fmt.Sprint(tagged, plain), "{web 1} {1}")
}

var errFirst, errSecond = errors.New("first"), errors.New("second")

// failing is a hook that fails in the way that its value names.
type failing struct{}

func (*failing) UnmarshalGrecs(n *tree.Node) error {
	placed := diag.Errorf(n.Value().Span(), "%w and %w", errFirst, errSecond)
	return map[string]error{
		"two":     fmt.Errorf("%w: reading x: %w", errFirst, errSecond),
		"wrapped": fmt.Errorf("in x: %w (sorry)", placed),
		"both":    fmt.Errorf("%w: %w", errFirst, diag.Warningf(n.Value().Span(), "%w", errSecond)),
		"placed":  placed,
	}[n.Value().Text()]
}

func TestAHooksErrorKeepsItsTextAndItsCauses(t *testing.T) {
	tests := []struct{ word, want string }{
		{word: "two", want: `^input:1.1-5: first: reading x: second \|`},
		{word: "wrapped", want: `^input:1.3-9: in x: first and second \(sorry\)`},
		{word: "both", want: `^input:1.3-6: first: second`},
		{word: "placed", want: `^input:1.3-8: first and second`},
	}
	for _, tc := range tests {
		t.Run(tc.word, func(t *testing.T) {
			err := loadError[struct{ F failing }]("f " + tc.word + ";")
			testenv.Diagnostics(t, err, tc.want)
			testenv.Equal(t, errors.Is(err, errFirst) && errors.Is(err, errSecond), true)
		})
	}
}

// scribbler has a validator that writes through every reference in the struct, and then fails.
type scribbler struct {
	Names []string
	Inner *struct{ Seen map[string]int }
	Fail  bool
	index map[string]int
}

func (s *scribbler) ValidateGrecs(*tree.Node) error {
	s.Names[0], s.Inner.Seen["x"], s.index["x"] = "changed", 1, 1
	return errFirst
}

func TestAValidatorCannotChangeTheTargetOfAFailedLoad(t *testing.T) {
	fresh := func() scribbler {
		return scribbler{
			Names: []string{"a"}, Inner: &struct{ Seen map[string]int }{map[string]int{}}, index: map[string]int{},
		}
	}
	got := fresh()
	testenv.Diagnostics(t, grecs.Unmarshal([]byte("fail yes;"), &got), "first")
	testenv.Equal(t, got, fresh())
}

// These types have validators in each place where one can be.
type (
	left     struct{ L int }
	Right    struct{ R int }
	deeper   struct{ Right }
	even     int
	evenList []even
	both     struct {
		left
		*Right
	}
	shadowing struct {
		left
		deeper
	}
	declaring struct{ both }
)

func (*left) ValidateGrecs(*tree.Node) error      { return errors.New("left") }
func (Right) ValidateGrecs(*tree.Node) error      { return errors.New("right") }
func (*declaring) ValidateGrecs(*tree.Node) error { return errors.New("own") }

func (e even) ValidateGrecs(*tree.Node) error {
	if e%2 != 0 {
		return errors.New("odd")
	}
	return nil
}

func (l evenList) ValidateGrecs(*tree.Node) error { return fmt.Errorf("%d in all", len(l)) }

func TestEveryValidatorRuns(t *testing.T) {
	testenv.Diagnostics(t, loadError[both](""), "left", "right")
	testenv.Diagnostics(t, loadError[shadowing](""), "left", "right")
	testenv.Diagnostics(t, loadError[declaring](""), "own")

	type config struct {
		N    even
		P    *even
		List evenList `grecs:",accumulate"`
		M    map[even]even
	}
	testenv.Diagnostics(t, loadError[config]("n 1;\np 3;\nlist (2, 5);\nm 7 9;"),
		":1.1-3: odd", ":2.3: odd", ":3.10: odd", ":4.1-5: odd", ":4.3: odd")
	testenv.Diagnostics(t, loadError[config]("n 2; list 2; list 4;"), "2 in all")
}

func TestMACsMasksAndModes(t *testing.T) {
	type config struct {
		MAC  net.HardwareAddr
		Mask net.IPMask
		Mode fs.FileMode
	}
	const text = "mac 00:1a:2b:3c:4d:5e;\nmask 255.255.255.0;\nmode 07750;\n"
	got := load[config](t, text)
	testenv.Equal(t, got, config{
		net.HardwareAddr{0, 0x1a, 0x2b, 0x3c, 0x4d, 0x5e}, net.CIDRMask(24, 32),
		fs.ModeSetuid | fs.ModeSetgid | fs.ModeSticky | 0o750,
	})

	written, err := grecs.Marshal(got)
	testenv.Check(t, err)
	testenv.Equal(t, string(written), text)
	testenv.Diagnostics(t, loadError[config]("mac x; mask y;"), "not a hardware address", "not a mask")
}

func TestAStatementReadAsValuesIsAMissingSemicolon(t *testing.T) {
	type config struct {
		User  string
		Alias map[string]struct {
			Words []string `grecs:",arg,variadic"`
		}
		Hook firstValue
	}
	for _, text := range []string{"alias q QUIT\nuser www;", "hook 1\nuser www;", "  alias q\n user www;"} {
		t.Run(text, func(t *testing.T) {
			testenv.Diagnostics(t, loadError[config](text), `^input:1.[\d-]+: 'user' is read as a value .* semicolon`)
		})
	}

	testenv.Equal(t, load[config](t, "alias q QUIT\n  user www;").Alias["q"].Words, []string{"QUIT", "user", "www"})
	testenv.Equal(t, load[config](t, "user\nhook;").User, "hook")

	table, err := keywords.ParseHelp("help", []byte("alias <name: string>;\nuser <name: string>;\n"))
	testenv.Check(t, err)
	_, err = testenv.Parse(t, grecs.Loader{Keywords: table}, "alias q QUIT\nuser www;")
	testenv.Diagnostics(t, err, `^t:1.9-12: 'user' is read as a value`)
}

func TestMarshalLosesNoElement(t *testing.T) {
	type block struct{ N int }
	for _, v := range []any{
		struct{ M map[string]map[string]int }{map[string]map[string]int{"a": {}}},
		struct{ M map[string][]block }{map[string][]block{"a": nil}},
		struct{ M []map[string]int }{[]map[string]int{{"a": 1, "b": 2}}},
		struct{ M []map[string]int }{[]map[string]int{{}}},
		struct{ M [][]block }{[][]block{{{1}, {2}}}},
		struct{ M *[]block }{&[]block{}},
	} {
		if text, err := grecs.Marshal(v); err == nil || !strings.Contains(err.Error(), "field M") {
			t.Errorf("%v gave %q, %v", v, text, err)
		}
	}
}

func TestBlocksWithDifferentTagsAreNotMerged(t *testing.T) {
	type config struct {
		S struct {
			Name string `grecs:",tag"`
		}
	}
	testenv.Diagnostics(t, loadError[config]("s a {} s b {}"), "would be merged")
}

func TestATagThatIsLeftOutEqualsItsDefault(t *testing.T) {
	type server struct {
		Name       string `grecs:",tag"`
		Protocol   string `grecs:",tag" default:"tcp"`
		Port, Size int
	}
	const text = "server a { port 1; } server a tcp { size 2; }"
	want := server{Name: "a", Protocol: "tcp", Port: 1, Size: 2}

	testenv.Equal(t, load[struct {
		Server []server `grecs:",merge"`
	}](t, text).Server, []server{want})
	testenv.Equal(t, load[struct{ Server server }](t, text).Server, want)
}

func TestEncodeRefusesANUL(t *testing.T) {
	config := struct{ S string }{"a\x00"}
	table, err := keywords.For(config)
	testenv.Check(t, err)
	testenv.Diagnostics(t, table.Encode(io.Discard, config), "NUL")
}
