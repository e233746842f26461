package main

import (
	"context"
	"runtime"
	"sync"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/preproc"
	"github.com/grecs-go/grecs/tree"
)

// A check is the checking of one main file.
type check struct {
	// files holds the named files that lead to the main file. Any of them can
	// load it. The list is empty if there is nothing to load.
	files []readers.File
	// problem is the error that kept an operand from being resolved, if any.
	problem error

	done   chan struct{} // done is closed once result is final.
	result *engine.Result
}

// mainFiles returns the file that each of checks loads.
func mainFiles(checks []*check) []readers.File {
	var files []readers.File
	for _, c := range checks {
		if len(c.files) > 0 {
			files = append(files, c.files[0])
		}
	}
	return files
}

// runChecks runs checks in parallel, and reports them in order. It then prints
// their trees, if a dump is asked for and all have passed.
func (l *linter) runChecks(checks []*check) {
	ctx, stop := cli.Context(mainFiles(checks)...)
	defer stop()
	if l.fix {
		l.fixAll(ctx, checks)
	}

	wait := l.start(ctx, checks)
	defer wait() // after a signal, each check must still kill its filter

	var trees []*tree.Node
	for _, c := range checks {
		<-c.done
		l.reportCheck(c)
		if l.dumps() && c.result != nil {
			trees = append(trees, (*tree.Node)(c.result.Tree))
			l.quotesForM4 = l.quotesForM4 || c.result.BracketQuotes
		}
		c.result = nil // let its tree be collected

		if ctx.Err() != nil {
			l.status = cli.Failed
			return
		}
	}

	stop() // no filter is running, so a signal may end the process again
	if l.dumps() && l.status == cli.OK {
		l.report(l.printTrees(trees), noRoot)
	}
}

// start has a pool of goroutines run checks, and returns a function that waits for them.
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

// load checks f, or with -E only preprocesses it.
func (l *linter) load(ctx context.Context, f readers.File) *engine.Result {
	// Some languages follow their includes only as they are parsed.
	includesEarly := f.Request().Language.Preprocess != nil
	stopsAtText := l.preprocess
	if l.ruleOnly {
		stopsAtText = includesEarly
	}
	if stopsAtText {
		return f.Preprocess(ctx)
	}
	return f.Check(ctx)
}

// reportCheck shows the diagnostics of c, and with -E its preprocessed text.
func (l *linter) reportCheck(c *check) {
	l.report(c.problem, noRoot)
	if c.result == nil {
		return
	}

	// A load that has failed may have stopped before it came to a fragment.
	if !c.result.Failed() {
		l.report(readers.CheckFragments(c.result, c.files...), noRoot)
	}

	f := c.files[0]
	request := f.Request()
	if l.verbose {
		describeReading(f, c.result)
	}
	if l.includeTree {
		printIncludeTree(f, c.result)
	}
	if l.given.Watch {
		l.inputs.addCheck(f, c.result)
	}

	l.show(adviseOnOptions(l.given, f), noRoot)
	l.report(c.result.All(), request.Root)
	l.show(c.result.Advice, request.Root)

	if l.preprocess && !l.ruleOnly && c.result.Output != nil {
		withMarkers := request.Language.ExpandOutput != nil && !l.noMarkers
		l.report(preproc.Write(l.contents, c.result.Output, withMarkers), noRoot)
	}
}
