package dialect_test

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect"
	"github.com/grecs-go/grecs/tree"
)

// readLines reads a language in which each line is NAME=VALUE, or <FILE to include a file.
func readLines(r *dialect.Reader) {
	start := 0
	for line := range strings.SplitSeq(r.Text(), "\n") {
		if r.Stopped() {
			return
		}

		end := start + len(line)
		equals := strings.IndexByte(line, '=')
		switch {
		case strings.HasPrefix(line, "<"):
			r.Include(r.Word(start+1, end))
		case equals > 0:
			r.Statement(r.Word(start, start+equals))
			r.Value(r.Word(start+equals+1, end))
		case line != "":
			r.Errorf(start, end, "write NAME=VALUE", "'%s' has no '='", line)
		}
		start = end + 1
	}
}

func Example() {
	loader := grecs.Loader{Syntax: dialect.Language{Name: "lines", Read: readLines}.Syntax()}
	var config struct {
		Host string
		Port uint16
	}
	fmt.Println(loader.Unmarshal(context.Background(), []byte("host=a b\r\nport=80\r\n"), &config), config)
	fmt.Println(loader.Unmarshal(context.Background(), []byte("port 80\n"), &config))
	// Output:
	// <nil> {a b 80}
	// input:1.1-7: 'port 80' has no '='
}

func ExampleBuild() {
	root, _ := dialect.Build("defaults", func(b *dialect.Builder) {
		b.Statement(dialect.Word{Text: "server"})
		b.Value(dialect.Word{Text: "web"})
		b.OpenBlock()
		b.Statement(dialect.Word{Text: "port"})
		b.Value(dialect.Word{Text: "80"})
	})
	_ = tree.Printer{}.Print(os.Stdout, root)
	// Output: .server="web".port: "80"
}
