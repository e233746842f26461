package grecs

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/schema"
	"github.com/grecs-go/grecs/internal/source"
	"github.com/grecs-go/grecs/keywords"
)

// run turns the loader's options into a job, and hands it to work. What work returns is
// an error of the program's own; those of the configuration are logged.
func (l *Loader) run(ctx context.Context, in input, table *keywords.Table, work func(*engine.Job) error) error {
	job := l.newJob(ctx, table)
	if err := l.checkOptions(job.Language); err != nil {
		return err
	}
	if !in.sealed {
		job.Files = &include.Files{Dirs: slices.Concat(l.IncludeDirs, l.StandardDirs), FS: l.FS, Dir: job.Dir, Visit: l.Visit}
	}
	if !in.sealed && l.Root != "" {
		root, err := os.OpenRoot(l.Root)
		if err != nil {
			job.Log.Errorf(source.Whole(l.Root), code.Unreadable, "", "cannot use it as the root folder: %w", errors.Unwrap(err))
			return job.Finish(l.Warn)
		}
		defer root.Close()
		job.Files.Root = root
	}
	if err := work(job); err != nil {
		return err
	}
	return job.Finish(l.Warn)
}

func (l *Loader) newJob(ctx context.Context, table *keywords.Table) *engine.Job {
	limits := engine.Limits(l.Limits).WithDefaults()
	job := &engine.Job{
		Options: engine.OptionsOf(ctx), Ctx: ctx, Log: &report.Log{Max: limits.Diagnostics}, Limits: limits,
		Language: engine.Syntax(l.Syntax).Language(language()), Schema: (*schema.Table)(table),
		NoConcat: l.NoConcat, Portable: l.Portable,
	}
	job.Log.Waives = job.Waives
	if l.RunsFilter() {
		job.Filter = &engine.Filter{Command: l.Preprocessor, Defines: l.Defines, TimeLeft: limits.PreprocessorTime}
	}
	if l.Env != nil {
		job.Variables = &engine.Variables{Lookup: l.Env}
	}
	return job
}

func (l *Loader) checkOptions(language engine.Language) error {
	switch {
	case l.Root != "" && l.FS != nil:
		return errors.New("grecs: a Loader cannot have both Root and FS")
	case language.Preprocess == nil && l.RunsFilter():
		return fmt.Errorf("grecs: the %s syntax takes no external preprocessor or defines", language.Name)
	case language.Preprocess == nil && l.Env != nil:
		return fmt.Errorf("grecs: the %s syntax takes no environment variables", language.Name)
	case !language.Portable && l.Portable:
		return fmt.Errorf("grecs: Portable applies to the grecs syntax, not to %s", language.Name)
	}
	return nil
}

func (l *Loader) tableFor(v any) (*keywords.Table, error) {
	if l.Keywords != nil {
		return l.Keywords, nil
	}
	return keywords.For(v)
}
