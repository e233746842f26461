package keywords

import (
	"reflect"
	"sync"

	"github.com/grecs-go/grecs/internal/model/schema"
)

// Tables, records and value types are immutable, so they are cached by Go type.
var (
	tables     cache[*Table]
	valueTypes cache[*schema.Type]
	records    sync.Map // of the tables that are complete, since programs that share a file share its blocks
)

type cache[T any] struct{ byType sync.Map }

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

var decoders = sync.Pool{New: func() any { return &decoder{stack: make([]use, 0, usualUses)} }}

// release returns a decoder to the pool, with nothing in it that would keep a tree in memory.
func (d *decoder) release() {
	if stack := d.stack[:cap(d.stack)]; len(stack) <= maxPooledUses {
		clear(stack)
		*d = decoder{stack: stack[:0]}
		decoders.Put(d)
	}
}
