package readers

import (
	"context"
	"os"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/pipeline"
	"github.com/grecs-go/grecs/internal/source"
)

// A Target is a main file, and the way to read and check it.
type Target struct {
	Input          engine.Input
	daemon.Release        // zero if the file is not read as a daemon's
	Fragment       string // the path of the file that was named, if that is not the main file
	SchemaFile     string // the path of the schema that the settings name, if any

	options   Options // with the settings applied
	loader    grecs.Loader
	showRoot  bool                                // the root directory is from the settings, so the user has not named it
	vary      func(engine.Request) engine.Request // or nil
	covered   bool                                // a block of the settings matches the file
	others    []daemon.Release                    // that must read the file in the same way
	suggested *daemon.Daemon                      // by the name of the file, or nil
}

// Request returns the request that checks the main file.
func (t Target) Request() engine.Request {
	request := t.loader.Request()
	request.Input, request.Filter.Memory = t.Input, t.options.M4Memory
	request.ShowRoot, request.Ignore = t.showRoot, t.options.Ignore
	if t.vary != nil {
		return t.vary(request)
	}
	return request
}

// Check reads the main file, and runs every check. If the file passes, the result may have advice
// about the daemon that its name suggests, or about the release on this machine.
func (t Target) Check(ctx context.Context) *engine.Result {
	result := t.run(ctx)
	if len(t.others) > 0 {
		t.compareReleases(ctx, result)
	}
	switch {
	case result.Failed():
	case t.infers():
		result.Advice = t.advice(ctx, result.Diagnostics)
	case t.Daemon != nil && t.options.Daemon == t.Name:
		t.checkInstalled(ctx, result)
	}
	return result
}

// CheckWith is Check for an editor, which passes each request through vary.
func (t Target) CheckWith(ctx context.Context, adjust func(*engine.Request)) *engine.Result {
	t.vary = func(r engine.Request) engine.Request { adjust(&r); return r }
	result := t.Check(ctx)
	if t.Daemon != nil && t.Site != nil && t.Request().IsShared() {
		t.checkSiblings(ctx, result)
	}
	return result
}

// RunsFilter reports whether reading the file may start another program.
func (t Target) RunsFilter() bool { return t.loader.RunsFilter() || t.loader.DetectM4 }

func (t Target) checksHost() bool {
	return t.options.CheckHost && t.Daemon != nil && !t.options.syntaxOnly
}

func (t Target) run(ctx context.Context) *engine.Result {
	request := t.Request()
	request.KeepSources, request.KeepVisited = true, t.options.Watch
	if t.checksHost() {
		request.CheckHost = t.CheckHost
	}
	result := pipeline.Run(ctx, request)
	if t.Daemon != nil && t.Members != nil && !t.options.syntaxOnly {
		t.checkMembers(ctx, result)
	}
	return result
}

// again returns the target that reads the file of a result as another release does.
func (t Target) again(release daemon.Release, first *engine.Result) Target {
	if info, err := os.Stat(t.Path(t.Input.Name)); err == nil && !info.Mode().IsRegular() && len(first.Files) > 0 {
		t.Input.Text, t.Input.InMemory = first.Files[0].Raw, true // a pipe cannot be read again
	}
	return t.As(release)
}

// Others returns the target for each release of a list, apart from the first.
func (t Target) Others() (others []Target) {
	for _, release := range t.others {
		others = append(others, t.As(release))
	}
	return others
}

// Path returns the operating system's name for a file that a load calls name.
func (t Target) Path(name string) string {
	request := t.Request()
	path, _ := request.SystemPath(name) // the file need not exist
	return path
}

// Shown returns the name that messages have for the main file.
func (t Target) Shown() string {
	request := t.Request()
	return request.Whole(t.Input.Name).String()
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
	d := diag.Errorf(diag.Span(source.Whole(t.Fragment)),
		"%s names %s as the main file of this one, but that file does not include it", settings.Name, t.Shown())
	d.Hint = "a relative glob starts from the working directory; for other relative names, add include-dir to the settings"
	return d
}

// ReadFile reads a file that the configuration names, from its root directory if it has one.
func (t Target) ReadFile(name string) (string, error) {
	request := t.Request()
	var files include.Files
	if request.Root != "" {
		root, err := os.OpenRoot(request.Root)
		if err != nil {
			return "", err
		}
		defer root.Close()
		files.Root = root
	}
	text, _, err := files.Read(name, request.Limits.WithDefaults().Bytes)
	return text, err
}
