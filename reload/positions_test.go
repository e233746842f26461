//go:build unix

package reload_test

import (
	"testing"
	"time"

	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/reload"
)

func TestANewCommentMovesPositionsButIsNoNewConfiguration(t *testing.T) {
	type config struct{ N keywords.At[int] }
	testenv.Enter(t, testenv.Files{"t": "n 1;"})
	loaded := make(chan int, 10)
	c, err := reload.Open(t.Context(), "t", reload.Options[config]{
		Watch:  true,
		Loaded: func(next *config) { loaded <- next.N.Value },
	})
	testenv.Check(t, err)
	defer c.Close()

	saveByRename(t, "t", "# a comment\nn 1;")
	deadline := time.Now().Add(time.Minute) // only to end a test that has failed
	for c.Current().N.Span.Start().Line() != 2 {
		if time.Now().After(deadline) {
			t.Fatal("Current never got the new position")
		}
		time.Sleep(10 * time.Millisecond)
	}

	saveByRename(t, "t", "n 2;")
	testenv.Equal(t, <-loaded, 2, "the first configuration that is reported")
}
