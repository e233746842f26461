package keywords_test

import (
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"reflect"
	"testing"
	"time"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// everything has a field of each type and shape.
type everything struct {
	Common
	*Extra
	Text     string
	Raw      []byte
	Small    int8
	Big      int64
	Count    uint64
	Ratio    float32
	On       bool
	Wait     time.Duration
	Addr     netip.Addr
	Nets     []netip.Prefix
	Listen   keywords.SockAddr
	Level    slog.Level
	Mode     string `enum:"daemon|inetd"`
	Rank     uint8  `enum:"low|high"`
	Maybe    *int
	Pair     [2]string
	Grid     [][]int
	Words    []string `grecs:",variadic"`
	Seen     []string `grecs:",accumulate"`
	Old      int      `deprecated:"use big"`
	Secret   int      `grecs:",hidden"`
	Skipped  chan int `grecs:"-"`
	Log      logging
	TLS      *logging
	Modules  []module          `grecs:"module"`
	Hosts    map[string]module `grecs:"host"`
	Alias    map[int][]string
	Paths    []path  `grecs:"path"`
	Rules    []rule  `grecs:"allow|deny"`
	Children []tower `grecs:"tower"`
}

type Common struct{ HTTPPort uint16 }

type Extra struct{ BaseURLs string }

type logging struct {
	Tag   string
	Depth int
}

type module struct {
	Name    string `grecs:",tag"`
	Command string
	Retries int `default:"3"`
}

type path struct {
	Name  string `grecs:",arg"`
	Mode  string `grecs:",arg"`
	Depth int    `grecs:",arg" default:"1"`
}

type rule struct {
	Verdict string   `grecs:",keyword"`
	Who     []string `grecs:",arg,variadic"`
}

// tower holds itself.
type tower struct {
	Height int `grecs:",required"`
	Tower  *tower
}

func TestDecoding(t *testing.T) {
	tests := []struct {
		text string
		want everything
	}{
		{
			text: `text "a b"; raw x; small -128; big 0x1f; count 0777; ratio 1.5e3;`,
			want: everything{
				Text: "a b", Raw: []byte("x"), Small: -128, Big: 31, Count: 511, Ratio: 1500,
			},
		},
		{text: `big -9223372036854775808; count 18446744073709551615;`, want: everything{Big: -1 << 63, Count: 1<<64 - 1}},
		{text: `on T; wait 30;`, want: everything{On: true, Wait: 30 * time.Second}},
		{text: `on yes; on NIL; wait 0.5;`, want: everything{Wait: time.Second / 2}},
		{text: `wait 1m30s; addr [::1];`, want: everything{Wait: 90 * time.Second, Addr: netip.IPv6Loopback()}},
		{
			text: `nets (10.0.0.1, 10.0.0.0/8, 10.0.0.0/255.255.0.0);`,
			want: everything{
				Nets: []netip.Prefix{
					netip.MustParsePrefix("10.0.0.1/32"), netip.MustParsePrefix("10.0.0.0/8"), netip.MustParsePrefix("10.0.0.0/16"),
				},
			},
		},
		{
			text: `level warn; mode inetd; rank high; maybe 0;`,
			want: everything{Level: slog.LevelWarn, Mode: "inetd", Rank: 1, Maybe: new(0)},
		},
		{
			text: `pair (a, b); grid ((1, 2), 3, ());`,
			want: everything{Pair: [2]string{"a", "b"}, Grid: [][]int{{1, 2}, {3}, {}}},
		},
		{
			text: `words x; words a (b, c); seen a; seen (b, c);`,
			want: everything{Words: []string{"a", "b", "c"}, Seen: []string{"a", "b", "c"}},
		},
		{text: `http-port 80; base-urls u; secret 1;`, want: everything{Common: Common{80}, Extra: &Extra{"u"}, Secret: 1}},
		{text: `log { tag a; depth 1; } log { tag b; } tls {}`, want: everything{Log: logging{"b", 1}, TLS: &logging{}}},
		{
			text: `module a; module (b, c); module d { retries 0; }`,
			want: everything{
				Modules: []module{{"a", "", 3}, {"b", "", 3}, {"c", "", 3}, {"d", "", 0}},
			},
		},
		{
			text: `host a { command x; } host b; host a { retries 1; }`,
			want: everything{
				Hosts: map[string]module{"a": {"a", "x", 1}, "b": {"b", "", 3}},
			},
		},
		{
			text: `alias 1 a; alias 2 (b, c); alias 0x1 d;`,
			want: everything{Alias: map[int][]string{1: {"d"}, 2: {"b", "c"}}},
		},
		{text: `path /a; path /b recursive 2;`, want: everything{Paths: []path{{"/a", "", 1}, {"/b", "recursive", 2}}}},
		{
			text: `deny a; on no; allow b c; deny all;`,
			want: everything{
				Rules: []rule{{"deny", []string{"a"}}, {"allow", []string{"b", "c"}}, {"deny", []string{"all"}}},
			},
		},
		{text: `tower { height 1; tower { height 2; } }`, want: everything{Children: []tower{{1, &tower{Height: 2}}}}},
	}
	for _, tc := range tests {
		t.Run(tc.text, func(t *testing.T) {
			var got everything
			testenv.Check(t, grecs.Unmarshal([]byte(tc.text), &got))
			testenv.Equal(t, got, tc.want)
			checkMarshal(t, got)
		})
	}
}

func TestMistakes(t *testing.T) {
	tests := []struct{ text, want string }{
		{text: `small 128;`, want: `1.7-9: small: '128' is out of range: .* -128 and 127`},
		{text: `count -1;`, want: `1.7-8: .* out of range`},
		{text: `big 9223372036854775808;`, want: `1.5-23: .* out of range`},
		{text: `big 089;`, want: `1.5-7: .* octal`},
		{text: `big 1_000;`, want: `1.5-9: .* is not a number`},
		{text: `big 1.5;`, want: `1.5-7: .* not a whole number`},
		{text: `ratio 1e99;`, want: `1.7-10: .* out of range`},
		{text: `ratio NaN;`, want: `1.7-9: .* not a number`},
		{text: `on;`, want: `1.1-2: 'on' needs a value`},
		{text: `on maybe;`, want: `1.4-8: .* not a boolean`},
		{text: `wait 99999999999;`, want: `1.6-16: .* too long`},
		{text: `wait soon;`, want: `1.6-9: .* not a duration`},
		{text: `addr example.org;`, want: `1.6-16: .* not an IP address`},
		{text: `nets (::1, 1.2.3.4/33);`, want: `1.12-21: .* bad mask`},
		{text: `nets 1.2.3.4/255.0.255.0;`, want: `1.6-24: .* bad mask`},
		{text: `level loud;`, want: `1.7-10: level: 'loud' is not valid`},
		{text: `mode deamon;`, want: `1.6-11: .* not one of daemon or inetd; did you mean 'daemon'`},
		{text: `text (a);`, want: `1.6-8: 'text' takes a single value`},
		{text: `pair a;`, want: `1.6: 'pair' takes a list of 2 items`},
		{text: "text a\non yes;", want: `1.6: .* is a semicolon missing before 'on'`},
		{
			text: "text a\nlog { tag b; }",
			want: `1.1-4: 'text' is a simple statement, not a block; is a semicolon missing before 'log'`,
		},
		{text: `txet a;`, want: `1.1-4: unknown keyword 'txet'; did you mean 'text'`},
		{text: `secert 1;`, want: `1.1-6: unknown keyword 'secert' \|`},
		{text: `skipped 1;`, want: `1.1-7: unknown keyword`},
		{text: `retries 1;`, want: `1.1-7: .* it belongs in the 'module' block`},
		{text: `log { text a; }`, want: `1.7-10: .* it belongs at the top level`},
		{text: `log x;`, want: `1.1-3: 'log' is a block`},
		{text: `log x { tag a; }`, want: `1.5: 'log' takes no tag`},
		{text: `host { command x; }`, want: `1.1-4: 'host' needs a tag`},
		{text: `path;`, want: `1.1-4: 'path' needs a value`},
		{text: `tower { }`, want: `1.1-5: the required keyword 'height' is missing from this 'tower' block`},
		{text: `small x; small 1;`, want: `1.7: .* not a number`},
	}
	for _, tc := range tests {
		t.Run(tc.text, func(t *testing.T) {
			testenv.Diagnostics(t, grecs.Unmarshal([]byte(tc.text), new(everything)), "^input:"+tc.want)
		})
	}
}

func TestEveryMistakeIsReportedInReadingOrder(t *testing.T) {
	err := grecs.Unmarshal([]byte("old 1;\nwords a\n  big 1;\nlog { depth x; }\nsmall y;\nz;"), new(everything))
	testenv.Diagnostics(t, err, `:1.1-3: warning: 'old' is deprecated: use big`,
		`:2.7: warning: .* semicolon missing`, `:4.13: `, `:5.7: `, `:6.1: `)
}

func TestASemicolonIsSuspectedOnlyBetweenPlausibleStatements(t *testing.T) {
	type config struct {
		User  string
		Words []string `grecs:",variadic"`
		Alias struct {
			Name    string   `grecs:",arg,required"`
			Command []string `grecs:",arg,required,variadic"`
		}
	}

	tests := []struct {
		text      string
		suspected bool
	}{
		{text: "user\nwords;", suspected: false},
		{text: "alias u\nuser;", suspected: false},
		{text: "alias u\nuser x;", suspected: false},
		{text: "alias u x\nuser;", suspected: false},
		{text: "alias u x\n  user;", suspected: false},
		{text: "alias u x\nuser y;", suspected: true},
		{text: "alias u x\n  user y;", suspected: true},
		{text: "words a\nuser y;", suspected: true},
		{text: "words\nuser y;", suspected: false},
	}
	for _, tc := range tests {
		t.Run(tc.text, func(t *testing.T) {
			var warnings diag.List
			loader := grecs.Loader{Warn: func(d diag.Diagnostic) { warnings = append(warnings, d) }}
			err := loader.Unmarshal(t.Context(), []byte(tc.text), new(config))
			if (err != nil || warnings != nil) != tc.suspected {
				t.Errorf("%q gives %v, %v", tc.text, err, warnings)
			}
		})
	}
}

// prefilled returns a target that already holds pointers, slices and a map. Seen has spare capacity.
func prefilled() everything {
	return everything{
		Extra: &Extra{"u"}, Text: "t", Maybe: new(1), Seen: append(make([]string, 0, 4), "s"), TLS: &logging{"t", 1},
		Modules: []module{{Name: "m"}}, Hosts: map[string]module{"h": {}}, Raw: []byte("raw"),
	}
}

// changesEverything gives a new value to each pointer, slice and map of prefilled.
const changesEverything = "base-urls v; maybe 2; seen x; seen y; tls { tag u; } module n; host i; raw new;"

func TestAnErrorLeavesTheTargetAsItWas(t *testing.T) {
	target := prefilled()
	testenv.Diagnostics(t, grecs.Unmarshal([]byte(changesEverything+"small x;"), &target), "small")
	testenv.Equal(t, target, prefilled())
	testenv.Equal(t, target.Seen[:2], []string{"s", ""})
}

func TestPrefilledValuesAreDefaultsAndAreNeverWrittenThrough(t *testing.T) {
	defaults := prefilled()
	target := defaults
	testenv.Check(t, grecs.Unmarshal([]byte(changesEverything), &target))
	testenv.Equal(t, defaults, prefilled())
	testenv.Equal(t, target, everything{
		Extra: &Extra{"v"}, Text: "t", Maybe: new(2), Seen: []string{"x", "y"}, TLS: &logging{"u", 1},
		Modules: []module{{"n", "", 3}}, Hosts: map[string]module{"i": {"i", "", 3}}, Raw: []byte("new"),
	})
}

// options reads a block of any keywords.
type options []string

func (o *options) UnmarshalGrecs(block *tree.Node) error {
	var errs []error
	for n := range block.Children() {
		*o = append(*o, n.Keyword())
		if n.NumValues() > 0 {
			errs = append(errs, diag.Errorf(n.Value().Span(), "no values"))
		}
	}
	return errors.Join(errs...)
}

// span checks that its bounds are in order.
type span struct{ Low, High int }

var errBackwards = errors.New("low is above high")

func (s *span) ValidateGrecs(*tree.Node) error {
	if s.Low > s.High {
		return errBackwards
	}
	return nil
}

func TestHooks(t *testing.T) {
	var got struct {
		Options options `grecs:",block"`
		Spans   []span  `grecs:"span"`
	}
	testenv.Check(t, grecs.Unmarshal([]byte("options { a; b; } options { c; }"), &got))
	testenv.Equal(t, got.Options, options{"a", "b", "c"})

	err := grecs.Unmarshal([]byte("options { a 1; b 2; }\nspan { low 1; }\nspan { low 1; high x; }"), &got)
	testenv.Diagnostics(t, err, `:1.13: no values`, `:1.18: no values`, `:2.1-4: low is above high`, `:3.20: high: `)
	testenv.Equal(t, errors.Is(err, errBackwards), true)
}

func TestBadStructsNameTheField(t *testing.T) {
	tests := []struct {
		fieldType reflect.Type
		tag       reflect.StructTag
		want      string
	}{
		{fieldType: reflect.TypeFor[chan int](), want: `cannot be read into chan int`},
		{fieldType: reflect.TypeFor[error](), want: `cannot be read into`},
		{fieldType: reflect.TypeFor[map[[2]int]int](), want: `cannot be the key`},
		{fieldType: reflect.TypeFor[int](), tag: `grecs:"first"`, want: `"first" is taken by field First`},
		{fieldType: reflect.TypeFor[int](), tag: `grecs:"a b"`, want: `cannot be a keyword`},
		{fieldType: reflect.TypeFor[int](), tag: `grecs:name`, want: `malformed`},
		{fieldType: reflect.TypeFor[int](), tag: `grecs:",requierd"`, want: `unknown tag option`},
		{fieldType: reflect.TypeFor[int](), tag: `default:"x"`, want: `bad default`},
		{fieldType: reflect.TypeFor[int](), tag: `grecs:",required" default:"1"`, want: `cannot have a default`},
		{fieldType: reflect.TypeFor[int](), tag: `grecs:",accumulate"`, want: `needs a slice`},
		{fieldType: reflect.TypeFor[int](), tag: `grecs:",variadic"`, want: `needs a slice`},
		{fieldType: reflect.TypeFor[[]int](), tag: `grecs:",merge"`, want: `needs a slice of blocks`},
		{fieldType: reflect.TypeFor[int](), tag: `grecs:",replace"`, want: `needs a single block`},
		{fieldType: reflect.TypeFor[int](), tag: `port:"80"`, want: `needs a SockAddr`},
		{fieldType: reflect.TypeFor[bool](), tag: `enum:"a|b"`, want: `enum needs`},
		{fieldType: reflect.TypeFor[logging](), tag: `default:"x"`, want: `a block cannot have a default`},
	}
	for _, tc := range tests {
		t.Run(tc.fieldType.String()+" "+string(tc.tag), func(t *testing.T) {
			target := reflect.New(reflect.StructOf([]reflect.StructField{
				{Name: "First", Type: reflect.TypeFor[int]()}, {Name: "Bad", Type: tc.fieldType, Tag: tc.tag},
			}))
			testenv.Diagnostics(t, grecs.Unmarshal(nil, target.Interface()), `^grecs: field Bad: .*`+tc.want)
		})
	}

	for _, target := range []any{nil, 1, logging{}, (*logging)(nil), new(*logging)} {
		t.Run(fmt.Sprintf("%T", target), func(t *testing.T) {
			testenv.Diagnostics(t, grecs.Unmarshal(nil, target), `^grecs: `)
		})
	}
}

func TestSocketAddresses(t *testing.T) {
	tests := []struct{ text, want string }{
		{text: "example.org:80", want: "tcp example.org:80"},
		{text: ":http", want: "tcp :http"},
		{text: "*:80", want: "tcp :80"},
		{text: "2628", want: "tcp :2628"},
		{text: "[::1]:80", want: "tcp [::1]:80"},
		{text: "inet://127.0.0.1:1", want: "tcp4 127.0.0.1:1"},
		{text: "inet4://h:1", want: "tcp4 h:1"},
		{text: "inet6://[::]:1", want: "tcp6 [::]:1"},
		{text: "/run/s", want: "unix /run/s"},
		{text: "unix:/run/s", want: "unix /run/s"},
		{text: "unix:///run/s", want: "unix /run/s"},
	}
	for _, tc := range tests {
		t.Run(tc.text, func(t *testing.T) {
			var addr, again keywords.SockAddr
			testenv.Check(t, addr.UnmarshalText([]byte(tc.text)))
			testenv.Equal(t, addr.Network()+" "+addr.String(), tc.want)

			spelled, err := addr.MarshalText()
			testenv.Check(t, errors.Join(err, again.UnmarshalText(spelled)))
			testenv.Equal(t, again, addr)
		})
	}

	for _, text := range []string{
		"", "host", "h:", ":65536", "::1:80", "1.2.3:80", "ftp://h:1", "inet6://1.2.3.4:1", "unix://", "unix:x",
	} {
		if new(keywords.SockAddr).UnmarshalText([]byte(text)) == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(changesEverything)
	f.Add(`text "a" <<E` + "\nE\n" +
		`; wait 1.5h; ratio 1e-3; nets (::/0); listen inet6://[::]:x; addr fe80::1; level info; mode inetd; rank low;`)
	f.Add(`pair (a, b); grid ((1), 2); words a (b); alias 1 (); path a b 3; allow; ` +
		`deny "a" (b); tower { height 0; tower { height 1; } } log { depth -0; }`)
	f.Fuzz(func(t *testing.T, text string) {
		target := prefilled()
		if err := grecs.Unmarshal([]byte(text), &target); err != nil {
			testenv.CheckInvariants(t, nil, err)
			testenv.Equal(t, target, prefilled())
			return
		}

		var got everything
		testenv.Check(t, grecs.Unmarshal([]byte(text), &got))
		checkMarshal(t, got)
	})
}
