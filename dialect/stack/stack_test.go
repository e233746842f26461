package stack_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect/stack"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
)

// run parses text, and runs it in session.
func run(ctx context.Context, session *stack.Session, text string) error {
	script, err := stack.Parse("t", []byte(text))
	if err != nil {
		return err
	}
	return session.Run(ctx, script)
}

func TestScripts(t *testing.T) {
	type values = []stack.Value
	tests := []struct {
		text string
		want values
	}{
		{text: "5 4.6 -94 ; 1", want: values{stack.Number(5), stack.Number(4.6), stack.Number(-94)}},
		{text: `{a{b}[(;} {\{\n\\\q}`, want: values{stack.String("a{b}[(;"), stack.String("{\n\\\\q")}},
		{text: "-(/ (8 2) *(1 3))", want: values{stack.Number(1)}},
		{text: "1#A 2#B A B SWAP DUP DROP", want: values{stack.Number(2), stack.Number(1)}},
		{text: "AND(<(1 2) NOT(>({a} {b})))", want: values{stack.Bool(true)}},
		{text: "OR(=(1 2) =({a} {b}))", want: values{stack.Bool(false)}},
		{text: "=(=(1 1) <(1 2))", want: values{stack.Bool(true)}},
		{text: "[1 +] #F 1 CALL(F) CALL(F)", want: values{stack.Number(3)}},
		{text: "IF(=(1 2) [1]) IFELSE([=(1 2)] [2] [3])", want: values{stack.Number(3)}},
		{text: "0 WHILE([DUP 5 <] [2 +])", want: values{stack.Number(6)}},
		{text: "{} REPEAT(3 [{x} CONCAT])", want: values{stack.String("xxx")}},
	}
	for _, test := range tests {
		t.Run(test.text, func(t *testing.T) {
			session := stack.NewSession(stack.Limits{}, stack.Standard())
			testenv.Check(t, run(t.Context(), session, test.text))

			var got values
			for session.Len() > 0 {
				top, err := stack.Pop[stack.Value](session)
				testenv.Check(t, err)
				got = slices.Insert(got, 0, top)
			}
			testenv.Equal(t, got, test.want)
		})
	}
}

func TestNothingIsBuiltInAndSessionsShareNothing(t *testing.T) {
	first, second := stack.NewSession(stack.Limits{}), stack.NewSession(stack.Limits{})
	testenv.Diagnostics(t, run(t.Context(), first, "1 2 +"), `^t:1.5: unknown word '\+'`)
	testenv.Check(t, errors.Join(run(t.Context(), first, "1 #A"), run(t.Context(), first, "A")))
	testenv.Diagnostics(t, run(t.Context(), second, "A"), `unknown word 'A'`)
}

func TestAnUntrustedScriptIsBounded(t *testing.T) {
	const forever = "WHILE([=(1 1)] [])"
	tests := []struct {
		limits     stack.Limits
		text, want string
	}{
		{limits: stack.Limits{Steps: 1000}, text: forever, want: "limit of 1000 steps"},
		{limits: stack.Limits{Steps: 1000}, text: "REPEAT(1e18 [])", want: "limit of 1000 steps"},
		{text: "REPEAT(1e9 [1])", want: "stack holds more values than the limit of 10000"},
		{text: "[CALL(F)] #F CALL(F)", want: "calls are nested beyond the limit of 1000"},
		{text: "{x} REPEAT(99 [DUP CONCAT])", want: "memory limit"},
		{limits: stack.Limits{Steps: math.MaxInt, Time: time.Millisecond}, text: forever, want: "time limit of 1ms"},
	}
	for _, test := range tests {
		t.Run(test.text, func(t *testing.T) {
			session := stack.NewSession(test.limits, stack.Standard())
			testenv.Diagnostics(t, run(t.Context(), session, test.text), `^t:1\..*`+test.want)
		})
	}

	t.Run("canceled", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		canceler := stack.Vocabulary{"CANCEL": func(*stack.Session) error {
			cancel()
			return nil
		}}

		session := stack.NewSession(stack.Limits{}, stack.Standard(), canceler)
		err := run(ctx, session, "CANCEL "+forever)
		testenv.Equal(t, errors.Is(err, context.Canceled), true)
	})
}

// A game is a configuration with each form of keyword: two values, a list, a boolean and a block.
type game struct {
	Screen struct {
		Width  int `grecs:",arg"`
		Height int `grecs:",arg"`
	}
	Maps []string
	Full bool
	Dogs []dog `grecs:"dog"`
}

// A dog is a block of a game. Its keyword DROP shadows the standard function.
type dog struct {
	Age   uint8
	Breed string
	Drop  bool
}

// loader returns a loader for scripts that describe a game.
func loader(tb testing.TB) grecs.Loader {
	tb.Helper()
	table, err := keywords.For(game{})
	testenv.Check(tb, err)
	return grecs.Loader{Syntax: stack.Syntax(stack.Limits{Steps: 100_000}, stack.Standard()), Keywords: table}
}

const sample = "SCREEN(640 480) MAPS([{a} {b}]) FULL(<(1 2)) " +

	"1 DROP REPEAT(2 [DOG AGE(4) BREED({dachsund}) DROP({yes}) END])"

func TestKeywordsFillAStruct(t *testing.T) {
	dachsund := dog{Age: 4, Breed: "dachsund", Drop: true}
	want := game{Maps: []string{"a", "b"}, Full: true, Dogs: []dog{dachsund, dachsund}}
	want.Screen.Width, want.Screen.Height = 640, 480

	var loaded, decoded game
	l := loader(t)
	testenv.Check(t, l.Unmarshal(t.Context(), []byte(sample), &loaded))
	testenv.Equal(t, loaded, want)

	session := stack.NewSession(stack.Limits{}, stack.Standard(), stack.Keywords(l.Keywords))
	testenv.Check(t, run(t.Context(), session, sample))
	root, err := session.Tree()
	testenv.Check(t, errors.Join(err, l.Keywords.Decode(root, &decoded, keywords.Options{})))
	testenv.Equal(t, decoded, want)
}

func TestMistakes(t *testing.T) {
	testenv.Mistakes(t, loader(t), map[string]string{
		"{a{b}":               `1.1: this string is not closed`,
		"[1":                  `1.1: this '\[' is not closed`,
		"1)":                  `1.2: this '\)' closes nothing`,
		"(1)":                 `1.1: this '\(' follows no word`,
		"# comment":           `1.1: .* a comment starts with ';'`,
		"1e999":               `1.1-5: .* out of range`,
		"[SCREN]":             `1.2-6: unknown word 'SCREN'; did you mean 'SCREEN'`,
		"1 #DUP":              `1.3-6: 'DUP' is a function`,
		"A 1 #A":              `1.1: A: nothing has been stored`,
		"+(1 {a})":            `1.1: \+: expected a number, but found a string`,
		"=(<(1 2) [])":        `1.1: =: expected a boolean, but found a closure`,
		"/(1 0)":              `1.1: /: division by zero`,
		"SCREEN(1)":           `1.1-6: SCREEN: it takes 2 values`,
		"SCREEN(1 2 3)":       `1.8: this number is left on the stack`,
		"AGE(1)":              `1.1-3: AGE: this word cannot be used at the top level`,
		"DOG AGE({4}) END":    `1.5-7: AGE: expected a number`,
		"DOG AGE(300) END":    `1.9-11: age: '300' is out of range`,
		"DOG":                 `1.1-3: the DOG block has no END`,
		"END":                 `1.1-3: END: no block is open`,
		"MAPS([FULL({yes})])": `1.7-10: FULL: a list can hold only values`,
	})
}

func FuzzRun(f *testing.F) {
	f.Add(sample)
	f.Add(`[1 +] #F 0 WHILE([DUP 5 <] F) #N ; c` + "\n" + `IFELSE(=(N 5) [MAPS(CONCAT({a\{} {b{}}))] [])`)
	testenv.Fuzz(f, grecs.Loader{Syntax: stack.Syntax(stack.Limits{})}, loader(f))
}

func BenchmarkRun(b *testing.B) {
	testenv.Benchmark(b, loader(b), strings.Repeat("DOG AGE(2 2 +) BREED({dachsund}) END\n", 10_000))
}

func TestAFuncSeesTheTimeLimit(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "\ufeffWAIT\r\n"})
	script, err := stack.ParseFile("t")
	testenv.Check(t, err)
	session := stack.NewSession(stack.Limits{Time: time.Millisecond},
		stack.Vocabulary{"WAIT": func(s *stack.Session) error {
			<-s.Context().Done()
			return context.Cause(s.Context())
		}})
	testenv.Diagnostics(t, session.Run(t.Context(), script), "^t:1.1-4: WAIT: .* time limit")
}

func TestANumberThatWouldChangeItsSpellingIsRefused(t *testing.T) {
	type config struct {
		Title string
		Count int64
		Ratio float64
	}
	loader := grecs.Loader{Syntax: stack.Syntax(stack.Limits{})}
	for _, text := range []string{"TITLE(1.10)", "007 #V TITLE(V)", "COUNT(9007199254740993)"} {
		t.Run(text, func(t *testing.T) {
			testenv.Diagnostics(t, loader.Unmarshal(t.Context(), []byte(text), new(config)), "would be read as")
		})

	}

	var got config

	testenv.Check(t, loader.Unmarshal(t.Context(), []byte("TITLE(1.5) COUNT(1e3) RATIO(1.10)"), &got))

	testenv.Equal(t, got, config{Title: "1.5", Count: 1000, Ratio: 1.1})

}
