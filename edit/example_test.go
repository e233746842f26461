package edit_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/grecs-go/grecs/edit"
)

func ExampleEditor_Set() {
	editor := edit.Editor{DryRun: true}
	changes, err := editor.Set(context.Background(), "../examples/app.conf", ".server=web.port", edit.Strings("8080"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", changes[0].After[bytes.Index(changes[0].After, []byte("server web")):])
	// Output:
	// server web {
	//     port 8080; # plain HTTP
	// }
	//
	// server db {
	//     port 5432;
	// }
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
