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
		"NOT":    unary(func(s *Session, a Bool) error { return s.Push(!a) }),
		"CONCAT": binary(func(a, b String) (Value, error) { return a + b, nil }),
		"DROP":   unary(func(*Session, Value) error { return nil }),
		"CALL":   unary((*Session).Call),
		"DUP":    dup,
		"SWAP":   swap,
		"IF":     unary(func(s *Session, then Closure) error { return branch(s, then, Closure{}) }),
		"IFELSE": popTwo(branch),
		"REPEAT": popTwo(repeat),
		"WHILE":  popTwo(while),
	}
}

func unary[T Value](apply func(*Session, T) error) Func {
	return func(s *Session) error {
		a, err := Pop[T](s)
		if err != nil {
			return err
		}
		return apply(s, a)
	}
}

func popTwo[A, B Value](apply func(*Session, A, B) error) Func {
	return unary(func(s *Session, b B) error {
		a, err := Pop[A](s)
		if err != nil {
			return err
		}
		return apply(s, a, b)
	})
}

func binary[T Value](apply func(a, b T) (Value, error)) Func {
	return popTwo(func(s *Session, a, b T) error {
		result, err := apply(a, b)
		if err != nil {
			return err
		}
		return s.Push(result)
	})
}

func finite(n Number) (Value, error) {
	if math.IsInf(float64(n), 0) || math.IsNaN(float64(n)) {
		return nil, errors.New("the result is out of range")
	}
	return n, nil
}

func divide(a, b Number) (Value, error) {
	if b == 0 {
		return nil, errors.New("division by zero")
	}
	return finite(a / b)
}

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

func ordered(want int) Func {
	return binary(func(a, b Value) (Value, error) {
		order, err := compare(a, b)
		return Bool(order == want), err
	})
}

func compare(a, b Value) (int, error) {
	switch first := a.(type) {
	case Number:
		return compareAs(first, b)
	case String:
		return compareAs(first, b)
	}
	return 0, wrongType("number or a string", a)
}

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

func dup(s *Session) error {
	top, err := s.pop()
	if err != nil {
		return err
	}
	return s.push(top, top)
}

func swap(s *Session) error {
	if s.Len() < 2 {
		return errEmptyStack
	}
	top := s.stack[len(s.stack)-2:]
	top[0], top[1] = top[1], top[0]
	return nil
}

func holds(s *Session, test Value) (Bool, error) {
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

func branch(s *Session, then, otherwise Closure) error {
	test, err := Pop[Value](s)
	if err != nil {
		return err
	}
	switch yes, err := holds(s, test); {
	case err != nil:
		return err
	case bool(yes):
		return s.Call(then)
	}
	return s.Call(otherwise)
}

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

func while(s *Session, test, body Closure) error {
	for {
		if yes, err := holds(s, test); err != nil || !bool(yes) {
			return err
		}
		if err := s.Call(body); err != nil {
			return err
		}
	}
}
