package grecs_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/dialect/cond"
	"github.com/grecs-go/grecs/dialect/inn"
	"github.com/grecs-go/grecs/dialect/stack"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// checkRefusedBriefly checks that the last diagnostic of err names a limit, and that
// all the diagnostics together are short enough to read.
func checkRefusedBriefly(t *testing.T, err error, limit string) {
	t.Helper()
	list := diag.From(err)
	if len(list) == 0 {
		t.Fatal("the input was accepted")
	}
	testenv.Diagnostics(t, list[len(list)-1], limit)

	var out strings.Builder
	testenv.Check(t, diag.Print(&out, err))
	if out.Len() > 64<<10 {
		t.Errorf("the report has %d bytes", out.Len())
	}
}

func TestAMillionOpenBracketsHitTheNestingLimit(t *testing.T) {
	for _, c := range []struct {
		syntax        grecs.Syntax
		start, repeat string
	}{
		{repeat: "a {"},
		{start: "a ", repeat: "{"},
		{start: "a ", repeat: "("},
		{repeat: "("},
		{syntax: grecs.PathSyntax(), start: ".a: ", repeat: "("},
		{syntax: inn.Syntax(), repeat: "a { "},
		{syntax: inn.Syntax(), repeat: "{"},
		{syntax: cond.Syntax(nil), repeat: "["},
		{syntax: cond.Syntax(nil), start: "{ a = ", repeat: "("},
		{syntax: cond.Syntax(nil), start: "[", repeat: "not "},
		{syntax: stack.Syntax(stack.Limits{}), repeat: "["},
		{syntax: stack.Syntax(stack.Limits{}), repeat: "F("},
		{syntax: stack.Syntax(stack.Limits{}), repeat: "("},
	} {
		t.Run(c.start+c.repeat, func(t *testing.T) {
			_, err := testenv.Parse(t, grecs.Loader{Syntax: c.syntax}, c.start+strings.Repeat(c.repeat, 1e6))
			checkRefusedBriefly(t, err, "limit of 1000 levels")
		})
	}
}

func TestEachLimitIsExact(t *testing.T) {
	testenv.Enter(t, testenv.Files{"1": "#include 2\n", "2": "#include 3\n", "3": "a;\n"})
	for _, c := range []struct {
		limits           grecs.Limits
		good, bad, limit string
	}{
		{
			limits: grecs.Limits{Bytes: 14},
			good:   "#include 3\n",
			bad:    "#include 3 \n",
			limit:  "size limit of 14 bytes",
		},
		{
			limits: grecs.Limits{Nodes: 4},
			good:   "a 1; b 2;",
			bad:    "a 1; b 2 3;",
			limit:  "statements and values than the limit of 4",
		},
		{
			limits: grecs.Limits{Nesting: 2},
			good:   "a { b (1); }",
			bad:    "a { b ((1)); }",
			limit:  "limit of 2 levels",
		},
		{
			limits: grecs.Limits{IncludeDepth: 2},
			good:   "#include 2",
			bad:    "#include 1",
			limit:  "limit of 2 on include depth",
		},
		{
			limits: grecs.Limits{Inclusions: 3},
			good:   "#include [23]",
			bad:    "#include 1\n#include 3",
			limit:  "limit of 3 inclusions",
		},
	} {
		t.Run(c.limit, func(t *testing.T) {
			testenv.MustParse(t, grecs.Loader{Limits: c.limits}, c.good)
			_, err := testenv.Parse(t, grecs.Loader{Limits: c.limits}, c.bad)
			testenv.Diagnostics(t, err, c.limit)
		})
	}
}

// Each file includes the next file twice, which would make 2^40 inclusions.
func TestDoublingIncludesHitTheInclusionLimit(t *testing.T) {
	files := testenv.Files{"40": "a;\n"}
	for i := range 40 {
		files[fmt.Sprint(i)] = strings.Repeat(fmt.Sprintf("#include %d\n", i+1), 2)
	}
	testenv.Enter(t, files)
	_, err := grecs.ParseFile("0")
	checkRefusedBriefly(t, err, "limit of 100000 inclusions")
}

func TestAMillionErrorsHitTheDiagnosticsLimit(t *testing.T) {
	_, err := testenv.Parse(t, grecs.Loader{}, strings.Repeat("a = 1; ", 1e6))
	checkRefusedBriefly(t, err, "limit of 100 diagnostics")
	testenv.Equal(t, len(diag.From(err)), 101)
}

func TestWarningsNeitherFailALoadNorHideAnError(t *testing.T) {
	text := strings.Repeat(`a "\q";`, 500)
	testenv.MustParse(t, grecs.Loader{}, text)
	_, err := testenv.Parse(t, grecs.Loader{}, text+"b = 1;")
	testenv.Diagnostics(t, diag.From(err)[100:], "'=' does not belong", "more warnings follow")
}

func TestACanceledLoadStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := new(grecs.Loader).Parse(ctx, "t", []byte("a;")); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
}
