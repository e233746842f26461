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

// refusedBriefly checks that the last diagnostic names a limit, and that all of them
// together are short enough to read.
func refusedBriefly(t *testing.T, err error, limit string) {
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

func TestAMillionOpenBrackets(t *testing.T) {
	for _, c := range []struct {
		syntax        grecs.Syntax
		start, repeat string
	}{
		{grecs.Syntax{}, "", "a {"},
		{grecs.Syntax{}, "a ", "{"},
		{grecs.Syntax{}, "a ", "("},
		{grecs.Syntax{}, "", "("},
		{grecs.PathSyntax(), ".a: ", "("},
		{inn.Syntax(), "", "a { "},
		{inn.Syntax(), "", "{"},
		{cond.Syntax(nil), "", "["},
		{cond.Syntax(nil), "{ a = ", "("},
		{cond.Syntax(nil), "[", "not "},
		{stack.Syntax(stack.Limits{}), "", "["},
		{stack.Syntax(stack.Limits{}), "", "F("},
		{stack.Syntax(stack.Limits{}), "", "("},
	} {
		t.Run(c.start+c.repeat, func(t *testing.T) {
			_, err := testenv.Parse(t, grecs.Loader{Syntax: c.syntax}, c.start+strings.Repeat(c.repeat, 1e6))
			refusedBriefly(t, err, "limit of 1000 levels")
		})
	}
}

func TestEachLimitIsExact(t *testing.T) {
	testenv.Enter(t, testenv.Files{"1": "#include 2\n", "2": "#include 3\n", "3": "a;\n"})
	for _, c := range []struct {
		limits           grecs.Limits
		good, bad, limit string
	}{
		{grecs.Limits{Bytes: 14}, "#include 3\n", "#include 3 \n", "size limit of 14 bytes"},
		{grecs.Limits{Nodes: 4}, "a 1; b 2;", "a 1; b 2 3;", "statements and values than the limit of 4"},
		{grecs.Limits{Nesting: 2}, "a { b (1); }", "a { b ((1)); }", "limit of 2 levels"},
		{grecs.Limits{IncludeDepth: 2}, "#include 2", "#include 1", "limit of 2 on include depth"},
		{grecs.Limits{Inclusions: 3}, "#include [23]", "#include 1\n#include 3", "limit of 3 inclusions"},
	} {
		t.Run(c.limit, func(t *testing.T) {
			testenv.MustParse(t, grecs.Loader{Limits: c.limits}, c.good)
			_, err := testenv.Parse(t, grecs.Loader{Limits: c.limits}, c.bad)
			testenv.Diagnostics(t, err, c.limit)
		})
	}
}

func TestIncludesThatDouble(t *testing.T) {
	files := testenv.Files{"40": "a;\n"}
	for i := range 40 {
		files[fmt.Sprint(i)] = strings.Repeat(fmt.Sprintf("#include %d\n", i+1), 2)
	}
	testenv.Enter(t, files)
	_, err := grecs.ParseFile("0")
	refusedBriefly(t, err, "limit of 100000 inclusions")
}

func TestAMillionErrorsOnOneLine(t *testing.T) {
	_, err := testenv.Parse(t, grecs.Loader{}, strings.Repeat("a = 1; ", 1e6))
	refusedBriefly(t, err, "limit of 100 diagnostics")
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
