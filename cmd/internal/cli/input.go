package cli

import (
	"errors"
	"io"
	"os"

	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
)

const (
	// Stdin is the operand that stands for standard input.
	Stdin = "-"
	// StdinName is what messages call standard input.
	StdinName = "<stdin>"
)

// ReadBytes reads the file called name, which may be [Stdin]. It returns what
// messages call the file, and its contents. It stops one byte beyond what a
// loader accepts, so that the loader can report the limit.
func ReadBytes(name string) (shown string, src []byte, err error) {
	shown = name
	if name == Stdin {
		shown = StdinName
	}

	src, err = readUpToLimit(name)
	if err != nil {
		if cause := errors.Unwrap(err); cause != nil {
			err = cause // the diagnostic has the path already
		}
		d := report.FileErrorf(shown, "cannot read the file: %w", err)
		d.Code = string(code.Unreadable)
		return shown, nil, d
	}
	return shown, src, nil
}

// readUpToLimit is ReadBytes with the operating system's own errors.
func readUpToLimit(name string) ([]byte, error) {
	limit := int64(engine.Limits{}.WithDefaults().Bytes) + 1
	if name == Stdin {
		return io.ReadAll(io.LimitReader(os.Stdin, limit))
	}

	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, limit))
}

// Resolve is [readers.Resolve] for the operand name, which may be [Stdin].
func Resolve(o readers.Options, name string) (readers.File, error) {
	if name != Stdin {
		return readers.Resolve(o, name)
	}

	_, src, readErr := ReadBytes(Stdin)
	o.NoSettings = true // standard input is in no directory
	f, err := readers.Resolve(o, StdinName)
	f.Input.Text = string(src)
	f.Input.InMemory = true
	if readErr != nil {
		return f, readErr
	}
	return f, err
}
