package grecs_test

import (
	"fmt"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestOverridesSeeTheLayersAsOneTree(t *testing.T) {
	type server struct {
		Name string `grecs:",tag"`
		Host string
		Port int
	}
	testenv.Enter(t, testenv.Files{"low": "server a { host g; port 1; } server b { host old; port 2; }", "high": "server a { port 3; } server b { host h; }"})
	for override, want := range map[string]string{
		".server=c.port=4":       "[{a g 3} {b h 2} {c  4}]",
		".server[host=g].port=4": "[{a g 4} {b h 2}]",
		".server[-1].port=4":     "[{a g 3} {b h 4}]",
		".server[1].port=4":      "[{a g 4} {b h 2}]",
	} {
		var slice struct{ Server []server }
		var keyed struct{ Server map[string]server }
		loader := grecs.Loader{Overrides: []string{override}}
		testenv.Check(t, loader.LoadLayers(t.Context(), &slice, "low", "high"))
		testenv.Equal(t, fmt.Sprint(slice.Server), want)
		testenv.Check(t, loader.LoadLayers(t.Context(), &keyed, "low", "high"))
		for _, s := range slice.Server {
			testenv.Equal(t, keyed.Server[s.Name], s)
		}
	}
	loader := grecs.Loader{Overrides: []string{".server[host=old].port=4"}}
	testenv.Diagnostics(t, loader.LoadLayers(t.Context(), new(struct{ Server []server }), "low", "high"), "nothing matches")
}
