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

func run(ctx context.Context, session *stack.Session, text string) error {
	script, err := stack.Parse("t", []byte(text))
	if err != nil {
		return err
	}
	return session.Run(ctx, script)
}

func TestScripts(t *testing.T) {
	type values = []stack.Value
	for text, want := range map[string]values{
		"5 4.6 -94 ; 1":                           {stack.Number(5), stack.Number(4.6), stack.Number(-94)},
		`{a{b}[(;} {\{\n\\\q}`:                    {stack.String("a{b}[(;"), stack.String("{\n\\\\q")},
		"-(/ (8 2) *(1 3))":                       {stack.Number(1)},
		"1#A 2#B A B SWAP DUP DROP":               {stack.Number(2), stack.Number(1)},
		"AND(<(1 2) NOT(>({a} {b})))":             {stack.Bool(true)},
		"OR(=(1 2) =({a} {b}))":                   {stack.Bool(false)},
		"=(=(1 1) <(1 2))":                        {stack.Bool(true)},
		"[1 +] #F 1 CALL(F) CALL(F)":              {stack.Number(3)},
		"IF(=(1 2) [1]) IFELSE([=(1 2)] [2] [3])": {stack.Number(3)},
		"0 WHILE([DUP 5 <] [2 +])":                {stack.Number(6)},
		"{} REPEAT(3 [{x} CONCAT])":               {stack.String("xxx")},
	} {
		t.Run(text, func(t *testing.T) {
			session := stack.NewSession(stack.Limits{}, stack.Standard())
			testenv.Check(t, run(t.Context(), session, text))
			var got values
			for session.Len() > 0 {
				top, err := stack.Pop[stack.Value](session)
				testenv.Check(t, err)
				got = slices.Insert(got, 0, top)
			}
			testenv.Equal(t, got, want)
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
	for _, c := range []struct {
		limits     stack.Limits
		text, want string
	}{
		{stack.Limits{Steps: 1000}, forever, "limit of 1000 steps"},
		{stack.Limits{Steps: 1000}, "REPEAT(1e18 [])", "limit of 1000 steps"},
		{stack.Limits{}, "REPEAT(1e9 [1])", "stack holds more values than the limit of 10000"},
		{stack.Limits{}, "[CALL(F)] #F CALL(F)", "calls are nested beyond the limit of 1000"},
		{stack.Limits{}, "{x} REPEAT(99 [DUP CONCAT])", "memory limit"},
		{stack.Limits{Steps: math.MaxInt, Time: time.Millisecond}, forever, "time limit of 1ms"},
	} {
		testenv.Diagnostics(t, run(t.Context(), stack.NewSession(c.limits, stack.Standard()), c.text), `^t:1\..*`+c.want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	host := stack.Vocabulary{"CANCEL": func(*stack.Session) error { cancel(); return nil }}
	testenv.Equal(t, errors.Is(run(ctx, stack.NewSession(stack.Limits{}, stack.Standard(), host), "CANCEL "+forever),
		context.Canceled), true)
}

type game struct {
	Screen struct {
		Width  int `grecs:",arg"`
		Height int `grecs:",arg"`
	}
	Maps []string
	Full bool
	Dogs []dog `grecs:"dog"`
}

type dog struct {
	Age   uint8
	Breed string
	Drop  bool
}

func loader(tb testing.TB) grecs.Loader {
	tb.Helper()
	table, err := keywords.For(game{})
	testenv.Check(tb, err)
	return grecs.Loader{Syntax: stack.Syntax(stack.Limits{Steps: 100_000}, stack.Standard()), Keywords: table}
}

const sample = "SCREEN(640 480) MAPS([{a} {b}]) FULL(<(1 2)) " +
	"1 DROP REPEAT(2 [DOG AGE(4) BREED({dachsund}) DROP({yes}) END])"

func TestKeywordsFillAStruct(t *testing.T) {
	want := game{Maps: []string{"a", "b"}, Full: true, Dogs: []dog{{4, "dachsund", true}, {4, "dachsund", true}}}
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

func TestAHostFunctionSeesTheTimeLimit(t *testing.T) {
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

func TestANumberIsNotRespeltInSilence(t *testing.T) {
	type config struct {
		Title string
		Count int64
		Ratio float64
	}
	loader := grecs.Loader{Syntax: stack.Syntax(stack.Limits{})}
	for _, text := range []string{"TITLE(1.10)", "007 #V TITLE(V)", "COUNT(9007199254740993)"} {
		testenv.Diagnostics(t, loader.Unmarshal(t.Context(), []byte(text), new(config)), "would be read as")
	}
	var got config
	testenv.Check(t, loader.Unmarshal(t.Context(), []byte("TITLE(1.5) COUNT(1e3) RATIO(1.10)"), &got))
	testenv.Equal(t, got, config{"1.5", 1000, 1.1})
}
