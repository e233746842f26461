package reload

import (
	"context"
	"maps"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/pipeline"
)

// A result is the outcome of one load, before the program is told of it.
type result[T any] struct {
	config     *T
	err        error     // why the load failed, or why Accept refused it
	watchErr   error     // why a later change might be missed
	warnings   diag.List // held back, since the result may yet be dropped
	sourceHash uint64    // a hash of all that was read
}

// failure returns the error of the load or, if there is none, the error of watching its files.
func (r result[T]) failure() error {
	if r.err != nil {
		return r.err
	}
	return r.watchErr
}

// load reads the files into a new struct. When watching, it gives them a new watcher, which replaces the
// old one. Each file is watched before it is read, so no change is missed.
func (c *Config[T]) load(ctx context.Context) result[T] {
	var next result[T]

	// This load gets its own copy of the program's loader, with callbacks that serve only this load.
	loader := *c.opts.Loader
	if c.Current() != nil { // a pipe cannot be read a second time
		loader.RegularOnly = true
	}
	if loader.Warn != nil {
		loader.Warn = func(d diag.Diagnostic) { next.warnings = append(next.warnings, d) }
	}

	// The loader calls Visit with each name that it is about to use.
	var fresh *watcher
	if c.opts.Watch {
		fresh, next.watchErr = newWatcher(loader.Root, loader.Dir, c.notify)
	}
	if fresh != nil {
		// The root directory is opened before any name is visited. If it is missing, it may appear at any moment.
		if loader.Root != "" {
			fresh.follow(".")
		}
		loader.Visit = func(name string) {
			fresh.follow(name)
			if c.opts.Loader.Visit != nil {
				c.opts.Loader.Visit(name)
			}
		}
	}

	next.config = new(T)
	if c.opts.Init != nil {
		c.opts.Init(next.config)
	}
	globs := map[string][]string{}
	if c.custom != nil {
		next.err = c.custom(ctx, &loader, next.config)
		next.sourceHash = fresh.hashFiles(c.seed)
	} else {
		loaded := c.runPipeline(ctx, &loader, next.config)
		next.err = loaded.Err(loader.Warn)
		next.sourceHash = hashSources(c.seed, loaded)
		globs = loaded.Globs
	}

	// Accept is not asked about the first configuration.
	if old := c.Current(); old != nil && next.err == nil && c.opts.Accept != nil {
		next.err = c.opts.Accept(old, next.config)
	}
	if fresh != nil {
		c.replaceWatcher(fresh, globs, next.err)
		next.watchErr = fresh.err
	}
	return next
}

// runPipeline loads the input into config. Unlike Loader.Load, it also gives the texts that were read, and
// the matches of each glob.
func (c *Config[T]) runPipeline(ctx context.Context, loader *grecs.Loader, config *T) *engine.Result {
	request := loader.Request()
	request.Input = c.input
	request.Goal = engine.Decode
	request.Into = config
	request.KeepSources = true
	return pipeline.Run(ctx, request)
}

// replaceWatcher makes fresh the watcher, and globs the globs to check. A load that failed with loadErr may
// not have got to the file whose change would fix it, so then the earlier names and globs are kept too.
func (c *Config[T]) replaceWatcher(fresh *watcher, globs map[string][]string, loadErr error) {
	if loadErr != nil && c.watcher != nil {
		for name := range c.watcher.followed {
			fresh.follow(name)
		}
		maps.Copy(c.globs, globs)
	} else {
		c.globs = globs
	}

	c.watcher.close()
	c.watcher = fresh
}
