package keywords

import (
	"encoding"
	"fmt"
	"reflect"
)

// Go calls a method through an interface only if its signature is exactly right. A hook with a small
// mistake would therefore never run, and nothing would say so. This file finds such mistakes.

// checkHooks returns an error if t has a method with the name of a hook, which cannot do that hook's job.
func checkHooks(t reflect.Type) error {
	if !mayHaveMethods(t) {
		return nil
	}
	pointer := reflect.PointerTo(t)

	// The linker keeps every method of the program, unless each name given to MethodByName is a constant.
	if _, ok := pointer.MethodByName("ValidateGrecs"); ok && !implements[Validator](t) {
		return wrongSignature(t, "ValidateGrecs(*tree.Node) error")
	}
	if _, ok := pointer.MethodByName("MarshalGrecs"); ok && !implements[Marshaler](t) {
		return wrongSignature(t, "MarshalGrecs() (any, error)")
	}
	if _, ok := pointer.MethodByName("UnmarshalGrecs"); ok {
		return checkReader[Unmarshaler](t, "UnmarshalGrecs(*tree.Node) error")
	}
	if _, ok := pointer.MethodByName("UnmarshalText"); ok {
		return checkReader[encoding.TextUnmarshaler](t, "UnmarshalText([]byte) error")
	}
	return nil
}

// checkReader checks the method of t that fills its receiver. I is the interface with that one method.
func checkReader[I any](t reflect.Type, signature string) error {
	if !implements[I](t) {
		return wrongSignature(t, signature)
	}

	// A type of size zero has nothing to lose.
	hasValueReceiver := t.Implements(reflect.TypeFor[I]())
	if hasValueReceiver && t.Size() > 0 {
		return fmt.Errorf("a method of %v has a value receiver, so it cannot keep what it reads; write func (*%s) %s",
			t, t.Name(), signature)
	}
	return nil
}

// wrongSignature returns the error for a method of t that should have the given signature.
func wrongSignature(t reflect.Type, signature string) error {
	return fmt.Errorf("a method of %v has the wrong signature, so it would never be called; write %s", t, signature)
}
