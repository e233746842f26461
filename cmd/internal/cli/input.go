package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/source"
	"github.com/grecs-go/grecs/tree"
)

// Stdin is the file name that stands for standard input, and StdinName what messages call that.
const (
	Stdin     = "-"
	StdinName = "<stdin>"
)

// ReadBytes reads a file or standard input, and says what messages call it. It
// stops one byte beyond what a loader accepts, which lets that name the limit.
func ReadBytes(name string) (shown string, src []byte, err error) {
	file := os.Stdin
	if name == Stdin {
		name = StdinName
	} else if file, err = os.Open(name); err == nil {
		defer file.Close()
	}
	if err == nil {
		src, err = io.ReadAll(io.LimitReader(file, int64(engine.Limits{}.WithDefaults().Bytes)+1))
	}
	if err != nil {
		d := diag.Errorf(diag.Span(source.Whole(name)), "cannot read the file: %w", cmp.Or(errors.Unwrap(err), err))
		d.Code = string(code.Unreadable)
		return name, nil, d
	}
	return name, src, nil
}

// Context returns the context for a run's loads. An external preprocessor has a session
// of its own, which Ctrl-C does not reach, so a signal cancels the context instead.
func Context(l *grecs.Loader) (context.Context, context.CancelFunc) {
	if !l.RunsFilter() {
		return context.WithCancel(context.Background())
	}
	return signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
}

// readStdin is ReadBytes for standard input, which a signal can interrupt.
func readStdin(ctx context.Context) (src []byte, err error) {
	type result struct {
		src []byte
		err error
	}
	done := make(chan result, 1)
	go func() {
		_, src, err := ReadBytes(Stdin)
		done <- result{src, err}
	}()
	select {
	case r := <-done:
		return r.src, r.err
	case <-ctx.Done():
		return nil, diag.Errorf(diag.Span(source.Whole(StdinName)), "loading stopped: %w", ctx.Err())
	}
}

// Preprocess prints the preprocessed text of a file or of standard input.
func Preprocess(ctx context.Context, l *grecs.Loader, name string) error {
	if name != Stdin {
		return l.PreprocessFile(ctx, os.Stdout, name)
	}
	src, err := readStdin(ctx)
	if err != nil {
		return err
	}
	return l.Preprocess(ctx, os.Stdout, StdinName, src)
}

// Parse returns the tree of a file or of standard input.
func Parse(ctx context.Context, l *grecs.Loader, name string) (*tree.Node, error) {
	if name != Stdin {
		return l.ParseFile(ctx, name)
	}
	src, err := readStdin(ctx)
	if err != nil {
		return nil, err
	}
	return l.Parse(ctx, StdinName, src)
}
