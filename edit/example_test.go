package edit_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/grecs-go/grecs/edit"
)

func ExampleEditor_Set() {
	editor := edit.Editor{DryRun: true}
	changes, err := editor.Set(context.Background(), "../examples/app.conf", ".server=web.port", edit.Strings("8080"))
	if err != nil {
		log.Fatal(err)
	}

	// Print the diff without its lines of context.
	for line := range strings.Lines(changes[0].Diff()) {
		if line[0] != ' ' {
			fmt.Print(line)
		}
	}
	// Output:
	// --- ../examples/app.conf
	// +++ ../examples/app.conf
	// @@ -6,7 +6,7 @@
	// -    port 80; # plain HTTP
	// +    port 8080; # plain HTTP
}

func ExampleFormat() {
	text, err := edit.Format("app.conf", []byte("server web{port   80; # plain HTTP\n};"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(text))
	// Output:
	// server web {
	//     port 80; # plain HTTP
	// }
}
