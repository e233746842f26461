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
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/ppflag"
	"github.com/grecs-go/grecs/internal/source"
	"github.com/grecs-go/grecs/tree"
)

// Stdin is the file name that stands for standard input, and StdinName what messages call that.
const (
	Stdin     = "-"
	StdinName = "<stdin>"
)

// ReadFlags are the options that say how a configuration is read.
type ReadFlags struct {
	*ppflag.Flags
	loader grecs.Loader
}

// ReadFlags registers the options that say how a configuration is read.
func (c *Command) ReadFlags() *ReadFlags {
	f := &ReadFlags{Flags: ppflag.Register(c.Flags), loader: grecs.Loader{Warn: c.Warn}}
	c.Flags.BoolVar(&f.loader.M4, "m4", false, "run m4 after the includes; m4 can run commands")
	c.Flags.BoolVar(&f.loader.NoConcat, "no-concat", false, "keep adjacent quoted strings apart")
	c.Flags.StringVar(&f.loader.Root, "root", "", "look for FILE and every include, absolute ones too, inside `DIR`")
	return f
}

// Loader returns a loader that has the options.
func (f *ReadFlags) Loader() *grecs.Loader {
	loader := f.loader
	f.Apply(&loader)
	return &loader
}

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
		return name, nil, diag.Errorf(diag.Span(source.Whole(name)), "cannot read the file: %w", cmp.Or(errors.Unwrap(err), err))
	}
	return name, src, nil
}

// Context returns the context for one load. An external preprocessor has a process
// group of its own, which Ctrl-C does not reach, so a signal cancels the load instead.
func Context(l *grecs.Loader) (context.Context, context.CancelFunc) {
	if !l.M4 && l.Preprocessor == "" && len(l.Defines) == 0 {
		return context.Background(), func() {}
	}
	return signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
}

// Read calls file for a file, or memory with the text of standard input.
func Read(l *grecs.Loader, name string, file func(context.Context) error, memory func(context.Context, []byte) error) error {
	if name == Stdin {
		_, src, err := ReadBytes(name)
		if err != nil {
			return err
		}
		file = func(ctx context.Context) error { return memory(ctx, src) }
	}
	ctx, stop := Context(l)
	defer stop()
	return file(ctx)
}

// Parse returns the tree of a file or of standard input.
func Parse(l *grecs.Loader, name string) (root *tree.Node, err error) {
	err = Read(l, name, func(ctx context.Context) (err error) {
		root, err = l.ParseFile(ctx, name)
		return err
	}, func(ctx context.Context, src []byte) (err error) {
		root, err = l.Parse(ctx, StdinName, src)
		return err
	})
	return root, err
}
