// Package scalar converts strings to booleans, numbers, durations and addresses.
//
// What is valid depends on the language that a value was written in, which its [ast.Spelling] describes.
// For example, 010 is eight in grecs and ten in INN.
//
// The text of each error completes a sentence that starts with the string. The caller puts the
// string before "is not a number", or a mask if the string is secret.
package scalar

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

var (
	errNotNumber = errors.New("is not a number")
	errQuoted    = errors.New("is a string: in this syntax, a number or a boolean takes no quotes")
)

// The forms of numbers.
var (
	// innReal is a real number as INN writes it, such as -1.5e3.
	innReal = lexical.Regexp(`^-?[0-9]+(\.[0-9]+)?(e-?[0-9]+)?$`)
	// decimalReal is a real number in the other languages, which also allow +1, 1. and .5.
	decimalReal = lexical.Regexp(`^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?$`)
	// integerWithUnit is an integer as git writes it, such as 0x10 or 2k, in lower case.
	integerWithUnit = lexical.Regexp(`^[-+]?(0x[0-9a-f]+|0[0-7]*|[1-9][0-9]*)[kmg]?$`)
	// secondZero is the start of a number such as 007 or 0x0f, which libgrecs refuses.
	secondZero = lexical.Regexp(`^-?0[xX]?0`)
	// cNumber is what libgrecs takes for an integer, which includes 08, 0x and the empty string.
	cNumber = lexical.Regexp(`^-?(0[xX][0-9a-fA-F]*|[0-9]*)$`)
)

// Bool converts a boolean.
func Bool(v ast.Value) (bool, error) {
	spelling := v.Spelling()
	text := v.Text()
	if !spelling.ExactCase {
		text = strings.ToLower(text)
	}

	isTrue := slices.Contains(spelling.True, text)
	if isTrue || slices.Contains(spelling.False, text) {
		if spelling.StrictTypes && v.IsQuoted() {
			return false, errQuoted
		}
		return isTrue, nil
	}
	if spelling.IntegerBooleans && integerWithUnit().MatchString(text) {
		return strings.ContainsAny(text, "123456789abcdef"), nil // any digit but 0 makes it true
	}
	return false, notBoolean(text, spelling)
}

// notBoolean returns the error for text that is not a boolean, which says what to write instead.
func notBoolean(text string, spelling *ast.Spelling) error {
	if spelling.StrictTypes {
		return errors.New("is not a boolean: write yes, on or true, or no, off or false")
	}
	lower := strings.ToLower(text)
	if slices.Contains(spelling.True, lower) || slices.Contains(spelling.False, lower) {
		return fmt.Errorf("is not a boolean: write %s, in lower case", lower)
	}
	return fmt.Errorf("is not a boolean: write %s or %s", spelling.True[0], spelling.False[0])
}

// magnitude converts an integer to its absolute value and its sign. For a number beyond 64 bits,
// the error wraps strconv.ErrRange, and the caller words the message.
func magnitude(v ast.Value) (n uint64, negative bool, err error) {
	spelling := v.Spelling()
	text := v.Text()
	if spelling.Strtol {
		return strtol(text)
	}

	digits, negative := strings.CutPrefix(text, "-")
	base := 10
	if !spelling.StrictTypes {
		switch {
		case strings.HasPrefix(digits, "0x"), strings.HasPrefix(digits, "0X"):
			base = 16
			digits = digits[2:]
		case strings.HasPrefix(digits, "0"):
			base = 8
		}
	}
	n, err = strconv.ParseUint(digits, base, 64)

	// Two languages refuse numbers that are well formed.
	if spelling.LaxNumbers && secondZero().MatchString(text) {
		return n, negative, errors.New("has a zero after its leading 0 or 0x, which libgrecs reports as an overflow")
	}
	if err == nil && spelling.StrictTypes && v.IsQuoted() {
		return n, negative, errQuoted
	}
	if err == nil || errors.Is(err, strconv.ErrRange) {
		return n, negative, err
	}

	// The number is malformed.
	switch {
	case spelling.LaxNumbers && cNumber().MatchString(text):
		return 0, negative, nil // libgrecs accepts it, and the value that it gets is of no use to a check
	case base == 8 && strings.Trim(digits, "0123456789") == "":
		return n, negative, errors.New("is not a number: a leading 0 makes it octal, which has no 8 or 9")
	case decimalReal().MatchString(text) && strings.Contains(digits, "."):
		return n, negative, errors.New("is not a whole number")
	default:
		return n, negative, errNotNumber
	}
}

// Int converts a signed integer that must fit in size bits.
func Int(v ast.Value, size int) (int64, error) {
	n, negative, err := magnitude(v)
	limit := uint64(1) << (size - 1)
	switch {
	case err != nil && !errors.Is(err, strconv.ErrRange):
		return 0, err
	case err == nil && negative && n <= limit: // there is one more negative number than positive
		return int64(-n), nil
	case err == nil && n < limit:
		return int64(n), nil
	}
	return 0, fmt.Errorf("is out of range: the number must lie between -%d and %d", limit, limit-1)
}

// Uint converts an unsigned integer that must fit in size bits.
func Uint(v ast.Value, size int) (uint64, error) {
	n, negative, err := magnitude(v)
	signIsValid := !negative || (n == 0 && !v.Spelling().LaxNumbers) // -0 is valid, except in libgrecs
	switch {
	case err != nil && !errors.Is(err, strconv.ErrRange):
		return 0, err
	case err == nil && bits.Len64(n) <= size && signIsValid:
		return n, nil
	case err == nil && size == 64 && v.Spelling().Strtol: // C wraps a negative number round
		return -n, nil
	}
	return 0, fmt.Errorf("is out of range: the number must lie between 0 and %d", uint64(math.MaxUint64)>>(64-size))
}

// AnyInteger accepts whatever libgrecs would for an integer of some size. That
// includes 08, a lone 0x and the empty string.
func AnyInteger(v ast.Value) error {
	_, _, err := magnitude(v)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return errors.New("is too large a number")
	case err != nil && !v.Spelling().StrictTypes && cNumber().MatchString(v.Text()):
		return nil
	}
	return err
}

// IsDecimal reports whether text is a decimal number, perhaps with a sign, a
// fraction and an exponent.
func IsDecimal(text string) bool {
	// The test of the first byte spares most words the regular expression.
	return text != "" && strings.IndexByte("0123456789+-.", text[0]) >= 0 && decimalReal().MatchString(text)
}

// Float converts a finite decimal number that must fit in size bits.
func Float(v ast.Value, size int) (float64, error) {
	form := decimalReal
	if v.Spelling().StrictTypes {
		form = innReal
	}
	switch {
	case !form().MatchString(v.Text()):
		return 0, errNotNumber
	case v.Spelling().StrictTypes && v.IsQuoted():
		return 0, errQuoted
	}

	// INN also refuses a number so small that it is rounded to zero, such as 1e-999.
	f, err := strconv.ParseFloat(v.Text(), size)
	digits, _, _ := strings.Cut(v.Text(), "e")
	underflows := f == 0 && strings.ContainsAny(digits, "123456789")
	if err != nil || (underflows && v.Spelling().StrictTypes) {
		return 0, errors.New("is out of range")
	}
	return f, nil
}

// Duration converts a number of seconds, or a time with units as Go writes it.
func Duration(v ast.Value) (time.Duration, error) {
	text := v.Text()
	if v.Spelling().Strtol {
		return interval(text)
	}

	// An integer is a number of seconds: 90.
	if n, negative, err := magnitude(v); err == nil || errors.Is(err, strconv.ErrRange) {
		if n > uint64(math.MaxInt64/time.Second) {
			return 0, errors.New("is too long a duration")
		}
		if negative {
			return -time.Duration(n) * time.Second, nil
		}
		return time.Duration(n) * time.Second, nil
	}

	// So is a number with a fraction: 1.5. Anything else needs its units: 1m30s.
	if strings.Contains(text, ".") && decimalReal().MatchString(text) {
		text += "s"
	}
	d, err := time.ParseDuration(text)
	if err != nil {
		return 0, errors.New("is not a duration: write a number of seconds, or a time such as 1m30s")
	}
	return d, nil
}

// Addr converts an IP address, which may be in brackets.
func Addr(text string) (netip.Addr, error) {
	if len(text) > 2 && text[0] == '[' && text[len(text)-1] == ']' {
		text = text[1 : len(text)-1]
	}
	addr, err := netip.ParseAddr(text)
	if err != nil {
		return addr, errors.New("is not an IP address")
	}
	return addr, nil
}

// Prefix converts a network. It may be an address alone, or have a length or a mask:
// 10.0.0.1, 10.0.0.0/8 or 10.0.0.0/255.0.0.0.
func Prefix(text string) (netip.Prefix, error) {
	address, mask, masked := strings.Cut(text, "/")
	addr, err := Addr(address)
	if err != nil || addr.Zone() != "" {
		return netip.Prefix{}, errors.New("is not a network: write ADDRESS, ADDRESS/LENGTH or ADDRESS/MASK")
	}

	if !masked {
		return netip.PrefixFrom(addr, addr.BitLen()), nil
	}
	if length, err := strconv.ParseUint(mask, 10, 8); err == nil && int(length) <= addr.BitLen() {
		return netip.PrefixFrom(addr, int(length)), nil
	}

	// Size returns a size of 0 for a mask whose ones do not all come first.
	if dotted, err := netip.ParseAddr(mask); err == nil {
		if ones, size := net.IPMask(dotted.AsSlice()).Size(); size == addr.BitLen() {
			return netip.PrefixFrom(addr, ones), nil
		}
	}
	return netip.Prefix{},
		fmt.Errorf("has a bad mask: write a length up to %d, or a mask whose ones all come first", addr.BitLen())
}
