// Koanf loads grecs files into koanf, and prints every key and its value. The tag of a
// block becomes a level of the key, so "server web { port 80; }" sets server.web.port.
//
//	go -C examples/koanf run . ../app.conf
//
// It is a module of its own, so that koanf stays out of the library's go.mod.
package main

import (
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/knadh/koanf/v2"

	"github.com/grecs-go/grecs"
)

func main() {
	settings := koanf.New(".")
	for _, name := range os.Args[1:] {
		// The provider returns a map, so koanf needs no parser.
		if err := settings.Load(grecsFile(name), nil); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Print(settings.Sprint())
}

// A grecsFile is the name of a grecs file. It implements koanf.Provider.
type grecsFile string

// Read loads the file as nested maps. With viper, pass the same map to MergeConfigMap.
func (f grecsFile) Read() (map[string]any, error) {
	var settings map[string]any
	if err := grecs.Load(string(f), &settings); err != nil {
		return nil, err
	}
	joinBlocks(settings)
	return settings, nil
}

// ReadBytes is not supported. koanf calls it only if it is given a parser.
func (grecsFile) ReadBytes() ([]byte, error) {
	return nil, errors.ErrUnsupported
}

// joinBlocks gives tagged blocks the same shape however many there are, at every level
// of settings. A single "server a { ... }" loads as a map, but several load as a slice
// of maps, in which koanf would not find server.a.port:
//
//	before: "server": [{"a": {...}}, {"b": {...}}]
//	after:  "server": {"a": {...}, "b": {...}}
func joinBlocks(settings map[string]any) {
	for keyword, value := range settings {
		if elements, isSlice := value.([]any); isSlice {
			if joined, ok := union(elements); ok {
				settings[keyword] = joined
			}
		}

		if block, isBlock := settings[keyword].(map[string]any); isBlock {
			joinBlocks(block)
		}
	}
}

// union returns one map with the entries of all the elements. It fails if there are no
// elements, if an element is not a map, or if two elements have the same key. So the
// blocks "job { n 1; } job { n 2; }" stay a slice, and neither n is lost.
func union(elements []any) (joined map[string]any, ok bool) {
	if len(elements) == 0 {
		return nil, false
	}

	joined = map[string]any{}
	for _, element := range elements {
		block, isBlock := element.(map[string]any)
		if !isBlock {
			return nil, false
		}
		for key, value := range block {
			if _, isTaken := joined[key]; isTaken {
				return nil, false
			}
			joined[key] = value
		}
	}
	return joined, true
}
