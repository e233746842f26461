package keywords_test

import (
	"errors"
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

type tower struct {
	Height int `grecs:",required"`
	Tower  *tower
}

func TestDecoding(t *testing.T) {
	for text, want := range map[string]everything{
		`text "a b"; raw x; small -128; big 0x1f; count 0777; ratio 1.5e3;`: {
			Text: "a b", Raw: []byte("x"), Small: -128, Big: 31, Count: 511, Ratio: 1500,
		},
		`big -9223372036854775808; count 18446744073709551615;`: {Big: -1 << 63, Count: 1<<64 - 1},
		`on T; wait 30;`:            {On: true, Wait: 30 * time.Second},
		`on yes; on NIL; wait 0.5;`: {Wait: time.Second / 2},
		`wait 1m30s; addr [::1];`:   {Wait: 90 * time.Second, Addr: netip.IPv6Loopback()},
		`nets (10.0.0.1, 10.0.0.0/8, 10.0.0.0/255.255.0.0);`: {
			Nets: []netip.Prefix{
				netip.MustParsePrefix("10.0.0.1/32"), netip.MustParsePrefix("10.0.0.0/8"), netip.MustParsePrefix("10.0.0.0/16"),
			},
		},
		`level warn; mode inetd; rank high; maybe 0;`:   {Level: slog.LevelWarn, Mode: "inetd", Rank: 1, Maybe: new(0)},
		`pair (a, b); grid ((1, 2), 3, ());`:            {Pair: [2]string{"a", "b"}, Grid: [][]int{{1, 2}, {3}, {}}},
		`words x; words a (b, c); seen a; seen (b, c);`: {Words: []string{"a", "b", "c"}, Seen: []string{"a", "b", "c"}},
		`http-port 80; base-urls u; secret 1;`:          {Common: Common{80}, Extra: &Extra{"u"}, Secret: 1},
		`log { tag a; depth 1; } log { tag b; } tls {}`: {Log: logging{"b", 1}, TLS: &logging{}},
		`module a; module (b, c); module d { retries 0; }`: {
			Modules: []module{{"a", "", 3}, {"b", "", 3}, {"c", "", 3}, {"d", "", 0}},
		},

		`host a { command x; } host b; host a { retries 1; }`: {
			Hosts: map[string]module{"a": {"a", "x", 1}, "b": {"b", "", 3}},
		},

		`alias 1 a; alias 2 (b, c); alias 0x1 d;`: {Alias: map[int][]string{1: {"d"}, 2: {"b", "c"}}},
		`path /a; path /b recursive 2;`:           {Paths: []path{{"/a", "", 1}, {"/b", "recursive", 2}}},
		`deny a; on no; allow b c; deny all;`: {
			Rules: []rule{{"deny", []string{"a"}}, {"allow", []string{"b", "c"}}, {"deny", []string{"all"}}},
		},
		`tower { height 1; tower { height 2; } }`: {Children: []tower{{1, &tower{Height: 2}}}},
	} {
		t.Run(text, func(t *testing.T) {
			var got everything
			testenv.Check(t, grecs.Unmarshal([]byte(text), &got))
			testenv.Equal(t, got, want)
			checkMarshal(t, got)
		})
	}
}

func TestMistakes(t *testing.T) {
	for text, want := range map[string]string{
		`small 128;`:                `1.7-9: small: '128' is out of range: .* -128 and 127`,
		`count -1;`:                 `1.7-8: .* out of range`,
		`big 9223372036854775808;`:  `1.5-23: .* out of range`,
		`big 089;`:                  `1.5-7: .* octal`,
		`big 1_000;`:                `1.5-9: .* is not a number`,
		`big 1.5;`:                  `1.5-7: .* not a whole number`,
		`ratio 1e99;`:               `1.7-10: .* out of range`,
		`ratio NaN;`:                `1.7-9: .* not a number`,
		`on;`:                       `1.1-2: 'on' needs a value`,
		`on maybe;`:                 `1.4-8: .* not a boolean`,
		`wait 99999999999;`:         `1.6-16: .* too long`,
		`wait soon;`:                `1.6-9: .* not a duration`,
		`addr example.org;`:         `1.6-16: .* not an IP address`,
		`nets (::1, 1.2.3.4/33);`:   `1.12-21: .* bad mask`,
		`nets 1.2.3.4/255.0.255.0;`: `1.6-24: .* bad mask`,
		`level loud;`:               `1.7-10: level: 'loud' is not valid`,
		`mode deamon;`:              `1.6-11: .* not one of daemon or inetd; did you mean 'daemon'`,
		`text (a);`:                 `1.6-8: 'text' takes a single value`,
		`pair a;`:                   `1.6: 'pair' takes a list of 2 items`,
		"text a\non yes;":           `1.6: .* is a semicolon missing before 'on'`,
		"text a\nlog { tag b; }":    `1.1-4: 'text' is a simple statement, not a block; is a semicolon missing before 'log'`,
		`txet a;`:                   `1.1-4: unknown keyword 'txet'; did you mean 'text'`,
		`secert 1;`:                 `1.1-6: unknown keyword 'secert' \|`,
		`skipped 1;`:                `1.1-7: unknown keyword`,
		`retries 1;`:                `1.1-7: .* it belongs in the 'module' block`,
		`log { text a; }`:           `1.7-10: .* it belongs at the top level`,
		`log x;`:                    `1.1-3: 'log' is a block`,
		`log x { tag a; }`:          `1.5: 'log' takes no tag`,
		`host { command x; }`:       `1.1-4: 'host' needs a tag`,
		`path;`:                     `1.1-4: 'path' needs a value`,
		`tower { }`:                 `1.1-5: the required keyword 'height' is missing from this 'tower' block`,
		`small x; small 1;`:         `1.7: .* not a number`,
	} {
		t.Run(text, func(t *testing.T) {
			testenv.Diagnostics(t, grecs.Unmarshal([]byte(text), new(everything)), "^input:"+want)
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
	for text, suspected := range map[string]bool{
		"user\nwords;": false, "alias u\nuser;": false, "alias u\nuser x;": false,
		"alias u x\nuser;": false, "alias u x\n  user;": false,
		"alias u x\nuser y;": true, "alias u x\n  user y;": true, "words a\nuser y;": true, "words\nuser y;": false,
	} {
		var warnings diag.List
		loader := grecs.Loader{Warn: func(d diag.Diagnostic) { warnings = append(warnings, d) }}
		err := loader.Unmarshal(t.Context(), []byte(text), new(config))
		if (err != nil || warnings != nil) != suspected {
			t.Errorf("%q gives %v, %v", text, err, warnings)
		}
	}
}

func prefilled() everything {
	return everything{
		Extra: &Extra{"u"}, Text: "t", Maybe: new(1), Seen: append(make([]string, 0, 4), "s"), TLS: &logging{"t", 1},
		Modules: []module{{Name: "m"}}, Hosts: map[string]module{"h": {}}, Raw: []byte("raw"),
	}
}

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
	for _, c := range []struct {
		fieldType reflect.Type
		tag       reflect.StructTag
		want      string
	}{
		{reflect.TypeFor[chan int](), ``, `cannot be read into chan int`},
		{reflect.TypeFor[error](), ``, `cannot be read into`},
		{reflect.TypeFor[map[[2]int]int](), ``, `cannot be the key`},
		{reflect.TypeFor[int](), `grecs:"first"`, `"first" is taken by field First`},
		{reflect.TypeFor[int](), `grecs:"a b"`, `cannot be a keyword`},
		{reflect.TypeFor[int](), `grecs:name`, `malformed`},
		{reflect.TypeFor[int](), `grecs:",requierd"`, `unknown tag option`},
		{reflect.TypeFor[int](), `default:"x"`, `bad default`},
		{reflect.TypeFor[int](), `grecs:",required" default:"1"`, `cannot have a default`},
		{reflect.TypeFor[int](), `grecs:",accumulate"`, `needs a slice`},
		{reflect.TypeFor[int](), `grecs:",variadic"`, `needs a slice`},
		{reflect.TypeFor[[]int](), `grecs:",merge"`, `needs a slice of blocks`},
		{reflect.TypeFor[int](), `grecs:",replace"`, `needs a single block`},
		{reflect.TypeFor[int](), `port:"80"`, `needs a SockAddr`},
		{reflect.TypeFor[bool](), `enum:"a|b"`, `enum needs`},
		{reflect.TypeFor[logging](), `default:"x"`, `a block cannot have a default`},
	} {
		target := reflect.New(reflect.StructOf([]reflect.StructField{
			{Name: "First", Type: reflect.TypeFor[int]()}, {Name: "Bad", Type: c.fieldType, Tag: c.tag},
		}))
		testenv.Diagnostics(t, grecs.Unmarshal(nil, target.Interface()), `^grecs: field Bad: .*`+c.want)
	}
	for _, target := range []any{nil, 1, logging{}, (*logging)(nil), new(*logging)} {
		testenv.Diagnostics(t, grecs.Unmarshal(nil, target), `^grecs: `)
	}
}

func TestSocketAddresses(t *testing.T) {
	for text, want := range map[string]string{
		"example.org:80": "tcp example.org:80", ":http": "tcp :http",
		"*:80": "tcp :80", "2628": "tcp :2628", "[::1]:80": "tcp [::1]:80",
		"inet://127.0.0.1:1": "tcp4 127.0.0.1:1", "inet4://h:1": "tcp4 h:1", "inet6://[::]:1": "tcp6 [::]:1",
		"/run/s": "unix /run/s", "unix:/run/s": "unix /run/s", "unix:///run/s": "unix /run/s",
	} {
		var addr, again keywords.SockAddr
		testenv.Check(t, addr.UnmarshalText([]byte(text)))
		testenv.Equal(t, addr.Network()+" "+addr.String(), want)
		spelled, err := addr.MarshalText()
		testenv.Check(t, errors.Join(err, again.UnmarshalText(spelled)))
		testenv.Equal(t, again, addr)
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
