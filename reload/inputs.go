package reload

import (
	"context"
	"fmt"
	"hash/maphash"
	"os"
	"reflect"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/load/engine"
)

// result is one load.
type result[T any] struct {
	config   *T
	err      error
	watchErr error
	warnings diag.List
	text     uint64 // a hash of all that was read
}

// hashSources returns a hash of each file that a load read, and of the preprocessed text.
func hashSources(seed maphash.Seed, loaded *engine.Result) uint64 {
	var hash maphash.Hash
	hash.SetSeed(seed)
	for _, file := range loaded.Files {
		maphash.WriteComparable(&hash, [2]string{file.Name, file.Raw})
	}
	for _, text := range loaded.Texts {
		maphash.WriteComparable(&hash, text.String())
	}
	return hash.Sum64()
}

// hashFiles stands in for hashSources where the texts are not known. It hashes the size and the time of
// each file that is watched. w may be nil.
func (w *watcher) hashFiles(seed maphash.Seed) (sum uint64) {
	if w == nil {
		return 0
	}
	for path := range w.added {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			sum += maphash.String(seed, fmt.Sprint(path, info.Size(), info.ModTime()))
		}
	}
	return sum
}

// globsChanged reports whether a glob would now find other files. It has any new
// directories watched on the way.
func (c *Config[T]) globsChanged(ctx context.Context) bool {
	files := include.Files{Dir: c.opts.Loader.Dir, Visit: c.watcher.follow}
	if name := c.opts.Loader.Root; name != "" {
		root, err := os.OpenRoot(name)
		if err != nil {
			return true
		}
		defer root.Close()
		files.Root = root
	}
	for pattern, before := range c.globs {
		now, err := files.Glob(ctx, pattern, c.dirLimit)
		if err != nil || !slices.Equal(now, before) {
			return true
		}
	}
	return c.watcher.err != nil
}

// holdsFunc reports whether values of a type may hold a function, and so never be equal.
func holdsFunc(t reflect.Type, seen map[reflect.Type]bool) bool {
	if seen[t] {
		return false
	}
	seen[t] = true
	switch t.Kind() {
	case reflect.Func:
		return true
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		return holdsFunc(t.Elem(), seen)
	case reflect.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(f reflect.StructField) bool {
			return holdsFunc(f.Type, seen)
		})
	default:
		return false
	}
}
