package engine

import (
	"cmp"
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

const (
	maxBytes    = 1 << 30 // offsets are 32 bits wide
	maxNesting  = 100_000 // trees are walked by recursion
	nodesAtOnce = 4096
)

// WithDefaults fills in the limits that are not set.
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

func orDefault[T int | time.Duration](limit, fallback T) T { return cmp.Or(max(limit, 0), fallback) }

// TooLarge stops the job because its text has outgrown the limit.
func (j *Job) TooLarge(at source.Span, what string) {
	size := report.Count(j.Limits.Bytes, "byte")
	if j.Limits.Bytes%(1<<20) == 0 {
		size = fmt.Sprintf("%d MiB", j.Limits.Bytes>>20)
	}
	j.Log.Stopf(at, code.Limit, "", "%s exceeds the size limit of %s", what, size)
}

// CountBytes counts text that comes from no file, and reports whether the job may continue.
func (j *Job) CountBytes(bytes int, at source.Span) bool {
	j.bytes += bytes
	if j.bytes > j.Limits.Bytes {
		j.TooLarge(at, "the text")
	}
	return !j.Log.Stopped()
}

// TooDeep stops the job if depth is beyond the limit, and says whether it is.
func (j *Job) TooDeep(depth int, at source.Span) bool {
	if depth <= j.Limits.Nesting {
		return false
	}
	j.Log.Stopf(at, code.Limit, "", "nesting is deeper than the limit of %d levels", j.Limits.Nesting)
	return true
}

// Canceled stops the job if its context is done, and says whether it has
// stopped for that or any other reason.
func (j *Job) Canceled(at source.Span) bool {
	if err := j.Ctx.Err(); err != nil {
		j.Log.Stopf(at, code.Limit, "", "loading stopped: %w", err)
	}
	return j.Log.Stopped()
}

// Meter returns a function that counts one item against the limit on nodes, for a parser that keeps items
// outside a tree. An item counts as two nodes, which is about its size.
func (j *Job) Meter() func(at source.Span) {
	used, granted := 0, 0
	return func(at source.Span) {
		for used += 2; used > granted; {
			granted += j.Grant(granted, at)
		}
	}
}

// Grant lets a tree that has used some nodes have more. It stops the job at the limit
// on nodes, or when the context is done.
func (j *Job) Grant(used int, at source.Span) int {
	if used >= j.Limits.Nodes {
		j.Log.Stopf(at, code.Limit, "", "there are more statements and values than the limit of %d", j.Limits.Nodes)
	}
	if j.Canceled(at) {
		return nodesAtOnce
	}
	return min(j.Limits.Nodes-used, nodesAtOnce)
}
