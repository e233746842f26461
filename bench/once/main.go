// Once parses a file, as a daemon does at its start, and prints the nanoseconds that took.
package main

import (
	"fmt"
	"log"
	"os"
	"time"

	"github.com/grecs-go/grecs"
)

func main() {
	start := time.Now()
	_, err := grecs.ParseFile(os.Args[1])
	took := time.Since(start)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(took.Nanoseconds())
}
