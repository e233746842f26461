package main

import (
	"context"
	"os"
	"runtime"
	"sync"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/pipeline"
	"github.com/grecs-go/grecs/preproc"
	"github.com/grecs-go/grecs/tree"
)

// A check is one load of a main file, for each of the named files that lead to it.
type check struct {
	files   []readers.File // none if there is a problem
	problem error

	done   chan struct{}
	result *engine.Result
}

// runChecks runs the checks in parallel, and reports them in order.
func (l *linter) runChecks(checks []*check) {
	var files []readers.File
	for _, c := range checks {
		files = append(files, c.files[:min(1, len(c.files))]...)
	}
	ctx, stop := cli.Context(files...)
	defer stop()
	for _, c := range checks {
		if l.fix && c.problem == nil && !l.applyFixes(ctx, c.files[0]) {
			c.files = nil
		}
	}
	if l.fix && files != nil {
		files[0].Forget()
	}
	wait := l.start(ctx, checks)
	defer wait() // after a signal, each check must still kill its preprocessor
	var trees []*tree.Node
	for _, c := range checks {
		<-c.done
		l.reportCheck(c)
		if l.dumps() && c.result != nil {
			trees = append(trees, (*tree.Node)(c.result.Tree))
		}
		c.result = nil
		if ctx.Err() != nil {
			l.status = cli.Failed
			return
		}
	}
	stop()
	if l.dumps() && l.status == cli.OK {
		l.report(l.print(trees), "")
	}
}

func (l *linter) start(ctx context.Context, checks []*check) (wait func()) {
	queue := make(chan *check, len(checks))
	for _, c := range checks {
		c.done = make(chan struct{})
		queue <- c
	}
	close(queue)
	work := func() {
		for c := range queue {
			if c.files != nil {
				c.result = l.load(ctx, c.files[0])
			}
			close(c.done)
		}
	}
	if len(checks) == 1 { // a goroutine would only add to the time
		work()
		return func() {}
	}
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(work)
	}
	return workers.Wait
}

func (l *linter) load(ctx context.Context, f readers.File) *engine.Result {
	if !l.preprocess {
		return f.Check(ctx)
	}
	request := f.Request()
	request.Goal = engine.Preprocess
	return pipeline.Run(ctx, request)
}

func (l *linter) reportCheck(c *check) {
	l.report(c.problem, "")
	if c.result == nil {
		return
	}
	request := c.files[0].Request()
	if !c.result.Failed() {
		l.report(readers.CheckFragments(c.result, c.files...), "")
	}
	l.report(c.result.All(), request.Root)
	l.show(c.result.Advice, request.Root)
	if l.preprocess && !c.result.Failed() {
		markers := request.Language.ExpandOutput != nil && !l.noMarkers
		l.report(preproc.Write(os.Stdout, c.result.Output, markers), "")
	}
}
