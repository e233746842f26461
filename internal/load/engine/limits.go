package engine

import (
	"fmt"
	"time"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Limits is grecs.Limits, which documents the fields.
type Limits struct {
	Bytes            int
	Nodes            int
	Nesting          int
	IncludeDepth     int
	Inclusions       int
	Diagnostics      int
	PreprocessorTime time.Duration
}

// No request can raise a limit above these.
const (
	maxBytes   = 1 << 30 // offsets are 32 bits wide
	maxNesting = 100_000 // trees are walked by recursion
)

// nodesAtOnce is the number of nodes that a tree may add before it has to call Grant again.
const nodesAtOnce = 4096

// WithDefaults returns l with a default for each limit that is not set, and with no limit above its maximum.
func (l Limits) WithDefaults() Limits {
	return Limits{
		Bytes:            min(orDefault(l.Bytes, 64<<20), maxBytes),
		Nodes:            min(orDefault(l.Nodes, 10_000_000), ast.MaxNodes),
		Nesting:          min(orDefault(l.Nesting, 1000), maxNesting),
		IncludeDepth:     min(orDefault(l.IncludeDepth, 100), maxNesting),
		Inclusions:       orDefault(l.Inclusions, 100_000),
		Diagnostics:      orDefault(l.Diagnostics, report.DefaultMax),
		PreprocessorTime: orDefault(l.PreprocessorTime, 30*time.Second),
	}
}

// orDefault returns limit if it is positive, and otherwise fallback.
func orDefault[T int | time.Duration](limit, fallback T) T {
	if limit > 0 {
		return limit
	}
	return fallback
}

// TooLarge stops the job because a text has outgrown the limit on bytes. The
// message calls that text what, and has the given hint, which may be empty.
func (j *Job) TooLarge(at source.Span, what, hint string) {
	size := report.Count(j.Limits.Bytes, "byte")
	if j.Limits.Bytes%(1<<20) == 0 {
		size = fmt.Sprintf("%d MiB", j.Limits.Bytes>>20)
	}
	j.Log.Stopf(at, code.Limit, hint, "%s exceeds the size limit of %s", what, size)
}

// CountBytes counts text that comes from no file, such as the value of a variable,
// against the limit on bytes. It reports whether the job may continue.
func (j *Job) CountBytes(bytes int, at source.Span) bool {
	j.bytesRead += bytes
	if j.bytesRead > j.Limits.Bytes {
		j.TooLarge(at, "the text", "")
	}
	return !j.Log.Stopped()
}

// TooDeep reports whether depth is beyond the limit on nesting. If so, it stops the job.
func (j *Job) TooDeep(depth int, at source.Span) bool {
	if depth <= j.Limits.Nesting {
		return false
	}
	j.Log.Stopf(at, code.Limit, "", "nesting is deeper than the limit of %d levels", j.Limits.Nesting)
	return true
}

// Canceled stops the job if its context is done. It reports whether the job
// has stopped, for that or any other reason.
func (j *Job) Canceled(at source.Span) bool {
	if err := j.Ctx.Err(); err != nil {
		j.Log.Stopf(at, code.Limit, "", "loading stopped: %w", err)
	}
	return j.Log.Stopped()
}

// Meter returns a function that counts one item against the limit on nodes.
// It is for a parser that keeps its items outside a tree.
func (j *Job) Meter() func(at source.Span) {
	const nodesPerItem = 2 // an item takes about as much memory as two nodes
	var used, granted int
	return func(at source.Span) {
		used += nodesPerItem
		for used > granted {
			granted += j.Grant(granted, at)
		}
	}
}

// Grant returns how many more nodes a tree may add, given the number that it has used. It stops the job at
// the limit on nodes, or when the context is done. Granting nodes in batches keeps those checks out of the
// parser's inner loop.
func (j *Job) Grant(used int, at source.Span) int {
	if used >= j.Limits.Nodes {
		j.Log.Stopf(at, code.Limit, "", "there are more statements and values than the limit of %d", j.Limits.Nodes)
	}
	if j.Canceled(at) {
		return nodesAtOnce // the parser needs room until it notices that the job has stopped
	}
	return min(j.Limits.Nodes-used, nodesAtOnce)
}
