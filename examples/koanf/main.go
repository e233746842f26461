// Koanf feeds a grecs file to koanf, and prints every key that it then has. It is a
// module of its own, so that koanf stays out of the library's go.mod.
//
//	go -C examples/koanf run . ../app.conf
package main

import (
	"errors"
	"fmt"
	"log"
	"maps"
	"os"

	"github.com/knadh/koanf/v2"

	"github.com/grecs-go/grecs"
)

// file is a koanf.Provider. With viper, pass the same map to MergeConfigMap.
type file string

func (f file) Read() (settings map[string]any, err error) {
	if err := grecs.Load(string(f), &settings); err != nil {
		return nil, err
	}
	joinBlocks(settings)
	return settings, nil
}

// joinBlocks gives tagged blocks one shape. One "server a { }" loads as a map, but several load
// as a slice of maps, in which koanf would not find server.a.port.
func joinBlocks(settings map[string]any) {
	for keyword, value := range settings {
		if uses, repeated := value.([]any); repeated {
			if joined, ok := union(uses); ok {
				settings[keyword] = joined
			}
		}
		if block, ok := settings[keyword].(map[string]any); ok {
			joinBlocks(block)
		}
	}
}

// union returns the map of some blocks' tags. It fails if one is no block, or if a key would be lost.
func union(uses []any) (joined map[string]any, ok bool) {
	joined = map[string]any{}
	for _, use := range uses {
		block, isBlock := use.(map[string]any)
		want := len(joined) + len(block)
		maps.Copy(joined, block)
		if !isBlock || len(joined) < want {
			return nil, false
		}
	}
	return joined, len(uses) > 0
}

func (file) ReadBytes() ([]byte, error) { return nil, errors.ErrUnsupported }

func main() {
	k := koanf.New(".")
	for _, name := range os.Args[1:] {
		if err := k.Load(file(name), nil); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Print(k.Sprint())
}
