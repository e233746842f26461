// Koanf feeds a grecs file to koanf, and prints every key that it then has. It is a
// module of its own, so that koanf stays out of the library's go.mod.
//
//	go -C examples/koanf run . ../app.conf
package main

import (
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/knadh/koanf/v2"

	"github.com/grecs-go/grecs"
)

// file is a koanf.Provider. With viper, pass the same map to MergeConfigMap.
type file string

func (f file) Read() (settings map[string]any, err error) {
	err = grecs.Load(string(f), &settings)
	return settings, err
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
