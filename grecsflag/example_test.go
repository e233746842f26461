package grecsflag_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"testing/fstest"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/grecsflag"
)

// A daemon registers the standard options, carries out any action, and otherwise loads its configuration.
func Example() {
	var config struct {
		Server map[string]struct{ Port int }
	}

	// A real program leaves FS unset, and parses os.Args[1:].
	files := fstest.MapFS{"app.conf": {Data: []byte("server web { port 80; } server db { port 5432; }")}}
	args := []string{"--set", ".server=web.port=8080"}

	set := pflag.NewFlagSet("app", pflag.ContinueOnError)
	flags := grecsflag.Register(set, grecs.Loader{FS: files})
	if err := flags.Parse(args); err != nil {
		log.Fatal(err)
	}

	ctx := context.Background()
	done, err := flags.Handle(ctx, os.Stdout, "app.conf", &config)
	if err != nil {
		log.Fatal(err)
	}
	if done { // -E, --lint or --config-help
		return
	}

	if err := flags.Loader().Load(ctx, "app.conf", &config); err != nil {
		log.Fatal(err)
	}
	fmt.Println(config.Server)
	// Output: map[db:{5432} web:{8080}]
}

// The text of --config-help comes from the configuration struct.
func ExampleFlags_Handle() {
	var config struct {
		Port int `default:"80" doc:"Listen on this port"`
	}

	flags := grecsflag.Register(pflag.NewFlagSet("app", pflag.ContinueOnError), grecs.Loader{})
	if err := flags.Parse([]string{"--config-help"}); err != nil {
		log.Fatal(err)
	}
	if _, err := flags.Handle(context.Background(), os.Stdout, "app.conf", &config); err != nil {
		log.Fatal(err)
	}
	// Output:
	// # Configuration file structure for app.
	//
	// # Listen on this port
	// # Default: 80
	// port <arg: number>;
}
