package keywords_test

import (
	"math"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/gen"
	"github.com/grecs-go/grecs/internal/testenv"
)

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
	for seed := range 2000 {
		r := gen.New(seed)
		host := r.Text()
		t.Run("", func(t *testing.T) {
			checkMarshal(t, everything{
				Text: r.Text(), Words: []string{r.Text(), r.Text(), r.Text()}, Seen: []string{r.Text(), r.Text()},
				Hosts: map[string]module{host: {Name: host, Command: r.Text()}}, Paths: []path{{r.Text(), r.Text(), 0}},
			})
		})
	}
}

func TestMarshalRefusesWhatWouldNotLoadBack(t *testing.T) {
	loop := &tower{Height: 1}
	loop.Tower = loop
	for want, value := range map[string]everything{
		"NUL":                {Text: "a\x00"},
		"not one of":         {Mode: "other"},
		"stands for none":    {Rank: 2},
		"not a number":       {Ratio: float32(math.Inf(1))},
		"differs from":       {Hosts: map[string]module{"a": {Name: "b"}}},
		"not allow or deny":  {Rules: []rule{{Verdict: "maybe"}}},
		"value holds itself": {Children: []tower{*loop}},
	} {
		text, err := grecs.Marshal(value)
		testenv.Diagnostics(t, err, want)
		testenv.Equal(t, text, nil)
	}
}
