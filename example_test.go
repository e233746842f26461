package grecs_test

import (
	"context"
	"fmt"
	"log"
	"net/netip"
	"os"
	"time"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/dialect/cond"
	"github.com/grecs-go/grecs/dialect/inn"
	"github.com/grecs-go/grecs/dialect/stack"
)

type Config struct {
	Pidfile    string         `arg:"file" doc:"Write the process ID here"`
	MaxClients int            // max-clients
	Timeout    time.Duration  `default:"30"`
	Allow      []netip.Prefix // a list
	Servers    []Server       `grecs:"server"` // one element for each block
}

type Server struct {
	Name string `grecs:",tag"`
	Port uint16 `grecs:"port,required"`
}

func Example() {
	var config Config
	if err := grecs.Load("examples/app.conf", &config); err != nil {
		log.Fatal(err)
	}
	fmt.Println(config.Pidfile, config.MaxClients, config.Timeout, config.Allow)
	fmt.Printf("%+v\n", config.Servers)
	// Output:
	// /run/app.pid 100 1m30s [127.0.0.1/32 10.0.0.0/8]
	// [{Name:web Port:80} {Name:db Port:5432}]
}

func ExampleUnmarshal() {
	err := grecs.Unmarshal([]byte("max-client 5;\nserver web { port 80000; }\n"), new(Config))
	_ = diag.Print(os.Stdout, err)
	// Output:
	// input:1.1-10: unknown keyword 'max-client'; did you mean 'max-clients'?
	//     1 | max-client 5;
	//       | ^~~~~~~~~~
	// input:2.19-23: port: '80000' is out of range: the number must lie between 0 and 65535
	//     2 | server web { port 80000; }
	//       |                   ^~~~~
}

func ExampleParseFile() {
	root, err := grecs.ParseFile("examples/app.conf")
	if err != nil {
		log.Fatal(err)
	}
	port, _ := root.Lookup(".server=db.port")
	fmt.Println(port.Value().Text(), "at", port.Span().Start())
	// Output: 5432 at examples/app.conf:13.5
}

func ExampleMarshal() {
	text, err := grecs.Marshal(Config{
		Pidfile: "/run/my app.pid",
		Timeout: time.Minute,
		Servers: []Server{{Name: "web", Port: 80}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(text))
	// Output:
	// pidfile "/run/my app.pid";
	// timeout 60;
	// server web {
	//     port 80;
	// }
}

// A Loader adds options, such as overrides from the command line and a receiver for warnings.
func ExampleLoader() {
	loader := grecs.Loader{
		Overrides: []string{".server=web.port=8080"},
		Warn:      func(d diag.Diagnostic) { log.Print(d) },
	}
	var config Config
	if err := loader.Load(context.Background(), "examples/app.conf", &config); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%+v\n", config.Servers)
	// Output: [{Name:web Port:8080} {Name:db Port:5432}]
}

// One struct loads from any of the four languages.
func ExampleSyntax() {
	type Dog struct {
		Name string `grecs:",tag"`
		Age  int
	}
	type Kennel struct {
		Dogs []Dog `grecs:"dog"`
	}
	for _, file := range []struct {
		syntax grecs.Syntax
		text   string
	}{
		{syntax: grecs.Syntax{}, text: "dog rex { age 4; }"},
		{syntax: inn.Syntax(), text: "age: 4\ndog rex { }"},
		{
			syntax: cond.GrecsSyntax(cond.Variables{"old": cond.Bool(false)}),
			text:   "dog rex {\n[ old ]\nage 14;\n[ not old ]\nage 4;\n[ True ]\n}",
		},
		{syntax: stack.Syntax(stack.Limits{}, stack.Standard()), text: "DOG({rex}) AGE(2 2 +) END"},
	} {
		var kennel Kennel
		loader := grecs.Loader{Syntax: file.syntax}
		err := loader.Unmarshal(context.Background(), []byte(file.text), &kennel)
		fmt.Println(kennel, err)
	}
	// Output:
	// {[{rex 4}]} <nil>
	// {[{rex 4}]} <nil>
	// {[{rex 4}]} <nil>
	// {[{rex 4}]} <nil>
}
