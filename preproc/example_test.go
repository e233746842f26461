package preproc_test

import (
	"context"
	"log"
	"os"
	"testing/fstest"

	"github.com/grecs-go/grecs"
)

func Example() {
	loader := grecs.Loader{FS: fstest.MapFS{
		"app.conf":      {Data: []byte("#include conf.d/*.conf\ndebug 1;\n")},
		"conf.d/a.conf": {Data: []byte("port 80;\n")},
	}}
	if err := loader.PreprocessFile(context.Background(), os.Stdout, "app.conf"); err != nil {
		log.Fatal(err)
	}
	// Output:
	// #line 1 "conf.d/a.conf"
	// port 80;
	// #line 2 "app.conf"
	// debug 1;
}
