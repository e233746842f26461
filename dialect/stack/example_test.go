package stack_test

import (
	"context"
	"fmt"
	"log"

	"github.com/grecs-go/grecs/dialect/stack"
)

func Example() {
	// The script sets a variable and greets twice. Then it makes a mistake: SAY needs a string.
	const text = "{world} #WHO  REPEAT(2 [SAY(CONCAT({hello, } WHO))])  SAY(42)"
	script, err := stack.Parse("greet", []byte(text))
	if err != nil {
		log.Fatal(err)
	}

	// SAY is the program's own function. REPEAT and CONCAT come from Standard.
	say := func(s *stack.Session) error {
		message, err := stack.Pop[stack.String](s)
		if err != nil {
			return err
		}
		fmt.Println(message)
		return nil
	}
	session := stack.NewSession(stack.Limits{}, stack.Standard(), stack.Vocabulary{"SAY": say})

	if err := session.Run(context.Background(), script); err != nil {
		fmt.Println(err)
	}
	// Output:
	// hello, world
	// hello, world
	// greet:1.55-57: SAY: expected a string, but found a number
}
