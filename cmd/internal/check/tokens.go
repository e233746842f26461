package check

import (
	"context"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/source"
)

// Tokens tells observe each token and comment of a text with LF line ends, whatever mistakes
// it has. The syntax must be grecs or a near relative. No other file is read.
func Tokens(syntax grecs.Syntax, text string, observe func(t engine.Token, spelling string)) {
	ctx := engine.WithOptions(context.Background(), engine.Options{Verbatim: true, Observe: func(in *source.Text, t engine.Token) {
		observe(t, in.String()[t.Start:t.End])
	}})
	loader := grecs.Loader{Syntax: syntax, Limits: grecs.Limits{Diagnostics: 10_000}}
	_, _ = loader.Parse(ctx, "", []byte(text)) // only its tokens matter
}
