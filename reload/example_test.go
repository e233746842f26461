package reload_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"syscall"

	"github.com/grecs-go/grecs/reload"
)

type Config struct {
	Pidfile, MaxClients, Timeout string
	Allow                        []string
	Server                       map[string]struct{ Port int }
}

func Example() {
	config, err := reload.Open(context.Background(), "../examples/app.conf", reload.Options[Config]{
		Signals: []os.Signal{syscall.SIGHUP},
		Watch:   true,
		Failed:  func(err error) { log.Printf("keeping the old configuration:\n%v", err) },
	})
	if err != nil {
		log.Fatal(err)
	}
	defer config.Close()
	fmt.Println(config.Current().Server["web"].Port)
	// Output: 80
}
