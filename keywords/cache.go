package keywords

import (
	"reflect"
	"sync"

	"github.com/grecs-go/grecs/internal/model/schema"
)

// Tables, records and value types are immutable, so they are cached by Go type.
var (
	tables     cache[*Table]        // for For
	valueTypes cache[*schema.Type]  // for Convert and ConvertText
	nodeShapes cache[*schema.Shape] // for ConvertNode

	// sharedRecords maps each struct type of a finished table to its *schema.Record. Programs that
	// share a file share the structs of its blocks, and so each struct is compiled only once.
	sharedRecords sync.Map
)

// A cache holds a T for each Go type. It is safe for concurrent use.
type cache[T any] struct{ byType sync.Map }

// get returns the value for t, and calls build if there is none yet. A failure is not remembered.
func (c *cache[T]) get(t reflect.Type, build func(reflect.Type) (T, error)) (T, error) {
	if known, ok := c.byType.Load(t); ok {
		return known.(T), nil
	}
	built, err := build(t)
	if err == nil {
		c.byType.Store(t, built)
	}
	return built, err
}

const (
	initialStackSize   = 48  // the uses that a new decoder has room for
	maxPooledStackSize = 256 // a decoder whose stack has grown beyond this is not reused
)

// decoders is a pool, which saves a small load from allocating a decoder and its stack.
var decoders = sync.Pool{New: func() any { return &decoder{stack: make([]use, 0, initialStackSize)} }}

// release returns d to the pool, with nothing in it that would keep a tree in memory.
func (d *decoder) release() {
	stack := d.stack[:cap(d.stack)]
	if len(stack) > maxPooledStackSize {
		return
	}
	clear(stack)
	*d = decoder{stack: stack[:0]}
	decoders.Put(d)
}
