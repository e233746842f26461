package keywords_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/keywords"
)

type Config struct {
	Pidfile string `arg:"file" doc:"Write the process ID here"`
	Log     struct {
		Level string `enum:"error|info" default:"info"`
	} `doc:"How to log"`
}

func ExampleTable_WriteHelp() {
	table, err := keywords.For(Config{})
	if err != nil {
		log.Fatal(err)
	}
	_ = table.WriteHelp(os.Stdout)
	// Output:
	// # Write the process ID here
	// pidfile <file: string>;
	//
	// # How to log
	// log {
	//   # Default: info
	//   level <arg: [error|info]>;
	// }
}

// A module adds a keyword of its own to the program's log block.
func ExampleTable_With() {
	var color bool
	table, err := keywords.For(Config{})
	if err == nil {
		table, err = table.With("log", keywords.Keyword{Name: "color", Into: &color})
	}
	if err != nil {
		log.Fatal(err)
	}
	var config Config
	loader := grecs.Loader{Keywords: table}
	fmt.Println(loader.Unmarshal(context.Background(), []byte("log { color yes; level loud; }"), &config), color)
	fmt.Println(loader.Unmarshal(context.Background(), []byte("log { color yes; }"), &config), config.Log.Level, color)
	// Output:
	// input:1.24-27: level: 'loud' is not one of error or info false
	// <nil> info true
}
