package meta1_test

import (
	"context"
	"fmt"
	"log"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect/meta1"
)

func Example() {
	const text = `
SMTPS alt {
    flags = { a, "b" " c" };
    log { level = 0x10 }
}`

	// The name of a block is its key in the map.
	var config struct {
		SMTPS map[string]struct {
			Flags []string
			Log   struct{ Level int }
		}
	}
	loader := grecs.Loader{Syntax: meta1.Syntax()}
	if err := loader.Unmarshal(context.Background(), []byte(text), &config); err != nil {
		log.Fatal(err)
	}

	for name, server := range config.SMTPS {
		fmt.Printf("%s: flags %q, log level %d\n", name, server.Flags, server.Log.Level)
	}
	// Output: alt: flags ["a" "b c"], log level 16
}
