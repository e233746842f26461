package reload

import (
	"context"
	"fmt"
	"hash/maphash"
	"os"
	"reflect"
	"slices"

	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/load/engine"
)

// This file tells whether the inputs of a load have changed.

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

// hashFiles stands in for hashSources after a custom load, whose texts are not known. It hashes the size
// and the time of each file that is watched. w may be nil.
func (w *watcher) hashFiles(seed maphash.Seed) uint64 {
	if w == nil {
		return 0
	}

	var sum uint64 // a sum does not depend on the order of the map
	for path := range w.added {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			sum += maphash.String(seed, fmt.Sprint(path, info.Size(), info.ModTime()))
		}
	}
	return sum
}

// recheckGlobs expands each glob of the last load again, and has any new directories watched on the way.
// It reports whether a load is needed: because a glob matches other files, or because there is an error,
// which the load will report.
func (c *Config[T]) recheckGlobs(ctx context.Context) bool {
	files := include.Files{Dir: c.opts.Loader.Dir, Visit: c.watcher.follow}
	if name := c.opts.Loader.Root; name != "" {
		root, err := os.OpenRoot(name)
		if err != nil {
			return true
		}
		defer root.Close()
		files.Root = root
	}

	for pattern, oldMatches := range c.globs {
		matches, err := files.Glob(ctx, pattern, c.dirLimit)
		if err != nil || !slices.Equal(matches, oldMatches) {
			return true
		}
	}
	return c.watcher.err != nil
}

// holdsFunc reports whether a value of type t may hold a function. The types in seen are not searched again.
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
		for field := range t.Fields() {
			if holdsFunc(field.Type, seen) {
				return true
			}
		}
	}
	return false
}
