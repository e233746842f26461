package target

import (
	"context"
	"path/filepath"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/catalog"
	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/pipeline"
	"github.com/grecs-go/grecs/internal/source"
)

// A Target is a main file, and the way to read and check it.
type Target struct {
	Input    engine.Input
	Loader   *grecs.Loader
	Daemon   *catalog.Daemon // or nil
	Fragment string          // the path of the file that was named, if that is not the main file

	SchemaFile string // the path of the schema that the settings name, if any

	// CheckHost adds the daemon's checks of this machine.
	CheckHost bool

	m4Memory   uint64
	syntaxOnly bool     // the file is a fragment that is read alone, so its keywords are not checked
	guesses    []Target // the same file, for each daemon that its name suggests
}

// Request returns the request that checks the main file.
func (t Target) Request() engine.Request {
	request := t.Loader.Request()
	request.Input, request.Filter.Memory = t.Input, t.m4Memory
	return request
}

// Check reads the main file, and runs every check.
func (t Target) Check(ctx context.Context) *engine.Result {
	request := t.Request()
	request.KeepSources = true
	if t.CheckHost && !t.syntaxOnly {
		t.addHostChecks(ctx, &request)
	}
	return pipeline.Run(ctx, request)
}

// Path returns the operating system's name for a file that a load calls name.
func (t Target) Path(name string) string {
	if t.Loader.Root != "" {
		return filepath.Join(t.Loader.Root, filepath.Join("/", name))
	}
	if t.Loader.Dir == "" || filepath.IsAbs(name) {
		return name
	}
	return t.Loader.Dir + string(filepath.Separator) + name // not Join: ".." must come after links
}

// CheckFragment returns an error if the target's fragment is not among the files that Check read.
func (t Target) CheckFragment(result *engine.Result) error {
	if t.Fragment == "" {
		return nil
	}
	files := include.Files{Unsaved: t.Input.Unsaved}
	fragment, _ := files.Identify(t.Fragment) // if it is absent, nothing is the same file
	for _, included := range result.Includes {
		if id, err := files.Identify(t.Path(included.Name)); err == nil && id == fragment {
			return nil
		}
	}
	d := diag.Errorf(diag.Span(source.Whole(t.Fragment)), "%s names %s as the main file of this one, but that file does not include it", settings.Name, t.Input.Name)
	d.Hint = "a relative glob starts from the working directory; for other relative names, add include-dir to the settings"
	return d
}
