package cond_test

import (
	"fmt"
	"log"

	"github.com/grecs-go/grecs/dialect/cond"
)

func Example() {
	config, err := cond.Parse("options", []byte(`{ big = size in ["l", "xl"] }
--log
[ big and not debug ]
--workers=16
`))
	if err != nil {
		log.Fatal(err)
	}
	result, err := config.Eval(cond.Variables{"size": cond.String("xl"), "debug": cond.Bool(false)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(config.Externals(), result.Variables["big"])
	for _, section := range result.Sections {
		for _, line := range section.Lines {
			fmt.Println(line.Span.Start(), line.Text)
		}
	}
	// Output:
	// [debug size] true
	// options:2.1 --log
	// options:4.1 --workers=16
}
