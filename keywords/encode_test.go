package keywords_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// checkMarshal checks that want loads back from the text that Marshal gives for it.
func checkMarshal(t *testing.T, want everything) {
	t.Helper()
	text, err := grecs.Marshal(want)
	testenv.Check(t, err)
	t.Logf("%s", text)
	var got everything
	testenv.Check(t, grecs.Unmarshal(text, &got))
	testenv.Equal(t, got, want)
}

func TestAnyStringStaysOneValue(t *testing.T) {
	for seed := range gen.Count(2000) {
		r := gen.New(seed)
		host := r.Text()
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			checkMarshal(t, everything{
				Text: r.Text(), Words: []string{r.Text(), r.Text(), r.Text()}, Seen: []string{r.Text(), r.Text()},
				Hosts: map[string]module{host: {Name: host, Command: r.Text()}}, Paths: []path{{r.Text(), r.Text(), 0}},
			})
		})
		if t.Failed() {
			break
		}
	}
}

func TestMarshalRefusesWhatWouldNotLoadBack(t *testing.T) {
	loop := &tower{Height: 1}
	loop.Tower = loop

	tests := []struct {
		want  string
		value everything
	}{
		{want: "NUL", value: everything{Text: "a\x00"}},
		{want: "not one of", value: everything{Mode: "other"}},
		{want: "stands for none", value: everything{Rank: 2}},
		{want: "not a number", value: everything{Ratio: float32(math.Inf(1))}},
		{want: "differs from", value: everything{Hosts: map[string]module{"a": {Name: "b"}}}},
		{want: "not allow or deny", value: everything{Rules: []rule{{Verdict: "maybe"}}}},
		{want: "value holds itself", value: everything{Children: []tower{*loop}}},
	}
	for _, tc := range tests {
		t.Run(tc.want, func(t *testing.T) {
			text, err := grecs.Marshal(tc.value)
			testenv.Diagnostics(t, err, tc.want)
			testenv.Equal(t, text, nil)
		})
	}
}

// hostPort reads "HOST PORT", and writes itself as a struct of two values.
type hostPort string

func (h *hostPort) UnmarshalGrecs(n *tree.Node) error {
	for v := range n.Values() {
		*h += hostPort(v.Text() + ":")
	}
	return nil
}

func (h hostPort) MarshalGrecs() (any, error) {
	parts := strings.Split(string(h), ":")
	return path{Name: parts[0], Mode: parts[1]}, nil
}

func TestATypeThatReadsItselfWritesItself(t *testing.T) {
	type config struct{ Peer []hostPort }
	text, err := grecs.Marshal(config{[]hostPort{"a:1:", "b c:2:"}})
	testenv.Check(t, err)
	testenv.Equal(t, string(text), "peer a 1;\npeer \"b c\" 2;\n")

	_, err = grecs.Marshal(struct{ Options options }{options{"a"}})
	testenv.Diagnostics(t, err, "field Options: .* no MarshalGrecs")
}

func TestAZeroThatHasADefaultIsWrittenWithinAnAt(t *testing.T) {
	var config struct {
		Limit keywords.At[struct {
			Max int `default:"5"`
		}]
	}
	text, err := grecs.Marshal(config)
	testenv.Check(t, err)
	testenv.Equal(t, string(text), "limit {\n    max 0;\n}\n")
}
