package stack_test

import (
	"context"
	"fmt"
	"log"

	"github.com/grecs-go/grecs/dialect/stack"
)

func Example() {
	script, err := stack.Parse("greet", []byte("{world} #WHO  REPEAT(2 [SAY(CONCAT({hello, } WHO))])  SAY(42)"))
	if err != nil {
		log.Fatal(err)
	}
	host := stack.Vocabulary{"SAY": func(s *stack.Session) error {
		text, err := stack.Pop[stack.String](s)
		if err == nil {
			fmt.Println(text)
		}
		return err
	}}
	session := stack.NewSession(stack.Limits{}, stack.Standard(), host)
	fmt.Println(session.Run(context.Background(), script))
	// Output:
	// hello, world
	// hello, world
	// greet:1.55-57: SAY: expected a string, but found a number
}
