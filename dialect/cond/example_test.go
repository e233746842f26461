package cond_test

import (
	"fmt"
	"log"

	"github.com/grecs-go/grecs/dialect/cond"
)

func Example() {
	const text = `{ big = size in ["l", "xl"] }
--log
[ big and not debug ]
--workers=16
`
	config, err := cond.Parse("options", []byte(text))
	if err != nil {
		log.Fatal(err)
	}

	// The file uses two variables that it does not assign, so Eval needs their values.
	fmt.Println("external:", config.Externals())
	result, err := config.Eval(cond.Variables{"size": cond.String("xl"), "debug": cond.Bool(false)})
	if err != nil {
		log.Fatal(err)
	}

	// The result has the variables that the file assigns, and the sections that apply.
	fmt.Println("big:", result.Variables["big"])
	for _, section := range result.Sections {
		for _, line := range section.Lines {
			fmt.Println(line.Span.Start(), line.Text)
		}
	}
	// Output:
	// external: [debug size]
	// big: true
	// options:2.1 --log
	// options:4.1 --workers=16
}
