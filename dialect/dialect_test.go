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
				// One word in fifty ends beyond the text.
				word := dialect.Word{Text: "w", Start: random.IntN(3), End: 2, Quoted: seed%2 == 0}
				if random.IntN(50) == 49 {
					word.End = 11
				}

				switch random.IntN(8) {
				case 0, 1:
					r.Statement(word)
				case 2:
					r.Value(word)
				case 3:
					r.OpenList(word.Start)
				case 4:
					r.CloseList(word.End)
				case 5:
					blocks = append(blocks, r.OpenBlock())
				case 6:
					r.CloseBlock(word.End)
				case 7:
					r.Reopen(blocks[random.IntN(len(blocks))])
				}
			}
		}

		root, err := testenv.Parse(t, grecs.Loader{Syntax: dialect.Language{Read: read}.Syntax()}, "text")
		if err != nil {
			testenv.Diagnostics(t, err, "has a fault")
		} else if testenv.Paths(t, root) != "\n" {
			trees++
		}
		if t.Failed() {
			t.Fatalf("failed with seed %d", seed)
		}
	}
	testenv.Equal(t, trees > gen.Count(500), true, "enough orders give a tree")
}
