package dialect_test

import (
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestIncludesKeepTheirPositions(t *testing.T) {
	testenv.Enter(t, testenv.Files{"inc/x": "b=2\n", "loop": "<loop\n"})
	loader := grecs.Loader{Syntax: dialect.Language{Name: "lines", Read: readLines}.Syntax(), IncludeDirs: []string{"inc"}}
	testenv.Equal(t, testenv.Loci(t, testenv.MustParse(t, loader, "a=1\n<x\nc=3")),
		"t:1.1-3: .a: \"1\"\ninc/x:1.1-3: .b: \"2\"\nt:3.1-3: .c: \"3\"\n")
	_, err := testenv.Parse(t, loader, "<gone\n<loop")
	testenv.Diagnostics(t, err, "^t:1.2-5: cannot find 'gone'", "^loop:1.2-5: recursive include")
	testenv.Limits(t, loader, "a=1\n", "", "")
}

func TestAnyOrderOfCallsGivesATreeOrAnError(t *testing.T) {
	trees := 0
	for seed := range gen.Count(20_000) {
		random := gen.New(seed)
		read := func(r *dialect.Reader) {
			blocks := []*dialect.Block{nil}
			for range random.IntN(12) {
				word := dialect.Word{Text: "w", Start: random.IntN(3), End: 2 + random.IntN(50)/49*9, Quoted: seed%2 == 0}
				[]func(){
					func() { r.Statement(word) }, func() { r.Statement(word) }, func() { r.Value(word) },
					func() { r.OpenList(word.Start) }, func() { r.CloseList(word.End) },
					func() { blocks = append(blocks, r.OpenBlock()) }, func() { r.CloseBlock(word.End) },
					func() { r.Reopen(blocks[random.IntN(len(blocks))]) },
				}[random.IntN(8)]()
			}
		}
		root, err := testenv.Parse(t, grecs.Loader{Syntax: dialect.Language{Read: read}.Syntax()}, "text")
		if err != nil {
			testenv.Diagnostics(t, err, "has a fault")
		} else if testenv.Paths(t, root) != "\n" {
			trees++
		}
	}
	testenv.Equal(t, trees > gen.Count(500), true)
}
