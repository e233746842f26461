package stack

import (
	"cmp"
	"errors"
	"math"
)

// Standard returns arithmetic, comparison, logic and control:
//
//	NOT AND OR       booleans
//	+ - * /          two numbers
//	= < >            two numbers or two strings; = takes booleans too
//	DUP DROP SWAP    any values
//	CONCAT           two strings
//	CALL(f)          a closure
//	IF(test then)  IFELSE(test then else)  WHILE(test body)  REPEAT(n body)
//
// A test is a boolean, or a closure that pushes one.
func Standard() Vocabulary {
	return Vocabulary{
		"+":      binary(func(a, b Number) (Value, error) { return finite(a + b) }),
		"-":      binary(func(a, b Number) (Value, error) { return finite(a - b) }),
		"*":      binary(func(a, b Number) (Value, error) { return finite(a * b) }),
		"/":      binary(divide),
		"=":      binary(equal),
		"<":      ordered(-1),
		">":      ordered(+1),
		"AND":    binary(func(a, b Bool) (Value, error) { return a && b, nil }),
		"OR":     binary(func(a, b Bool) (Value, error) { return a || b, nil }),
		"NOT":    popOne(func(s *Session, a Bool) error { return s.Push(!a) }),
		"CONCAT": binary(func(a, b String) (Value, error) { return a + b, nil }),
		"DROP":   popOne(func(*Session, Value) error { return nil }),
		"CALL":   popOne((*Session).Call),
		"DUP":    dup,
		"SWAP":   swap,
		"IF":     popOne(func(s *Session, then Closure) error { return branch(s, then, Closure{}) }),
		"IFELSE": popTwo(branch),
		"REPEAT": popTwo(repeat),
		"WHILE":  popTwo(while),
	}
}

// popOne returns a Func that pops a T and passes it to apply.
func popOne[T Value](apply func(*Session, T) error) Func {
	return func(s *Session) error {
		a, err := Pop[T](s)
		if err != nil {
			return err
		}
		return apply(s, a)
	}
}

// popTwo returns a Func that pops a B and then an A, and passes them to apply in the order in which
// they were pushed.
func popTwo[A, B Value](apply func(*Session, A, B) error) Func {
	return popOne(func(s *Session, b B) error {
		a, err := Pop[A](s)
		if err != nil {
			return err
		}
		return apply(s, a, b)
	})
}

// binary returns a Func that pops two values of type T, and pushes what apply makes of them.
func binary[T Value](apply func(a, b T) (Value, error)) Func {
	return popTwo(func(s *Session, a, b T) error {
		result, err := apply(a, b)
		if err != nil {
			return err
		}
		return s.Push(result)
	})
}

// finite returns n, or an error if n is infinite or not a number.
func finite(n Number) (Value, error) {
	if math.IsInf(float64(n), 0) || math.IsNaN(float64(n)) {
		return nil, errors.New("the result is out of range")
	}
	return n, nil
}

// divide implements "/".
func divide(a, b Number) (Value, error) {
	if b == 0 {
		return nil, errors.New("division by zero")
	}
	return finite(a / b)
}

// equal implements "=". Values of different types are an error, rather than unequal.
func equal(a, b Value) (Value, error) {
	if first, ok := a.(Bool); ok {
		second, ok := b.(Bool)
		if !ok {
			return nil, wrongType(first.TypeName(), b)
		}
		return Bool(first == second), nil
	}
	order, err := compare(a, b)
	return Bool(order == 0), err
}

// ordered returns a Func that tests whether comparing two values gives want: -1 for "<", +1 for ">".
func ordered(want int) Func {
	return binary(func(a, b Value) (Value, error) {
		order, err := compare(a, b)
		return Bool(order == want), err
	})
}

// compare orders two numbers or two strings, as cmp.Compare does.
func compare(a, b Value) (int, error) {
	switch first := a.(type) {
	case Number:
		return compareAs(first, b)
	case String:
		return compareAs(first, b)
	}
	return 0, wrongType("number or a string", a)
}

// compareAs orders a and b, and fails unless b has the type of a.
func compareAs[T interface {
	Value
	cmp.Ordered
}](a T, b Value) (int, error) {
	second, ok := b.(T)
	if !ok {
		return 0, wrongType(a.TypeName(), b)
	}
	return cmp.Compare(a, second), nil
}

// dup implements DUP, which pushes the top value again.
func dup(s *Session) error {
	top, err := s.pop()
	if err != nil {
		return err
	}
	return s.push(top, top)
}

// swap implements SWAP, which exchanges the top two values.
func swap(s *Session) error {
	if s.Len() < 2 {
		return errEmptyStack
	}
	top := s.stack[len(s.stack)-2:]
	top[0], top[1] = top[1], top[0]
	return nil
}

// evalTest returns the outcome of test, which is a boolean or a closure that pushes a boolean.
func evalTest(s *Session, test Value) (Bool, error) {
	switch test := test.(type) {
	case Bool:
		return test, nil
	case Closure:
		if err := s.Call(test); err != nil {
			return false, err
		}
		return Pop[Bool](s)
	}
	return false, wrongType("boolean", test)
}

// branch implements IF and IFELSE. It pops a test, and calls then if it holds, or else otherwise.
func branch(s *Session, then, otherwise Closure) error {
	test, err := Pop[Value](s)
	if err != nil {
		return err
	}
	holds, err := evalTest(s, test)
	if err != nil {
		return err
	}

	if holds {
		return s.Call(then)
	}
	return s.Call(otherwise)
}

// repeat implements REPEAT, which calls body count times.
func repeat(s *Session, count Number, body Closure) error {
	if count < 0 || math.Trunc(float64(count)) != float64(count) {
		return errors.New("the count must be a whole number, and not negative")
	}
	for i := Number(0); i < count; i++ {
		if err := s.Call(body); err != nil {
			return err
		}
	}
	return nil
}

// while implements WHILE, which calls body as long as test pushes true.
func while(s *Session, test, body Closure) error {
	for {
		holds, err := evalTest(s, test)
		if err != nil {
			return err
		}
		if !holds {
			return nil
		}

		if err := s.Call(body); err != nil {
			return err
		}
	}
}
