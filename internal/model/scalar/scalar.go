// Package scalar converts strings to booleans, numbers, durations and addresses.
// Each error completes a sentence that starts with the string.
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
	errNotNumber    = errors.New("is not a number")
	errQuoted       = errors.New("is a string: in this syntax, a number or a boolean takes no quotes")
	innReal         = lexical.Regexp(`^-?[0-9]+(\.[0-9]+)?(e-?[0-9]+)?$`)
	decimalReal     = lexical.Regexp(`^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?$`)
	integerWithUnit = lexical.Regexp(`^[-+]?(0x[0-9a-f]+|0[0-7]*|[1-9][0-9]*)[kmg]?$`)
	secondZero      = lexical.Regexp(`^-?0[xX]?0`)
	cNumber         = lexical.Regexp(`^-?(0[xX][0-9a-fA-F]*|[0-9]*)$`)
)

// Bool converts a boolean.
func Bool(v ast.Value) (bool, error) {
	spelling, text := v.Spelling(), v.Text()
	if !spelling.ExactCase {
		text = strings.ToLower(text)
	}
	isTrue := slices.Contains(spelling.True, text)
	switch known := isTrue || slices.Contains(spelling.False, text); {
	case known && spelling.StrictTypes && v.IsQuoted():
		return false, errQuoted
	case known:
		return isTrue, nil
	case spelling.IntegerBooleans && integerWithUnit().MatchString(text):
		return strings.ContainsAny(text, "123456789abcdef"), nil
	case !spelling.StrictTypes && slices.Contains(slices.Concat(spelling.True, spelling.False), strings.ToLower(text)):
		return false, fmt.Errorf("is not a boolean: write %s, in lower case", strings.ToLower(text))
	case spelling.StrictTypes:
		return false, errors.New("is not a boolean: write yes, on or true, or no, off or false")
	}
	return false, fmt.Errorf("is not a boolean: write %s or %s", spelling.True[0], spelling.False[0])
}

// magnitude returns strconv.ErrRange for a number beyond 64 bits.
func magnitude(v ast.Value) (n uint64, negative bool, err error) {
	if v.Spelling().Strtol {
		return strtol(v.Text())
	}
	digits, negative := strings.CutPrefix(v.Text(), "-")
	base := 10
	switch {
	case v.Spelling().StrictTypes:
	case strings.HasPrefix(digits, "0x"), strings.HasPrefix(digits, "0X"):
		base, digits = 16, digits[2:]
	case strings.HasPrefix(digits, "0"):
		base = 8
	}
	n, err = strconv.ParseUint(digits, base, 64)
	switch {
	case v.Spelling().LaxNumbers && secondZero().MatchString(v.Text()):
		err = errors.New("has a zero after its leading 0 or 0x, which libgrecs reports as an overflow")
	case err == nil && v.Spelling().StrictTypes && v.IsQuoted():
		err = errQuoted
	case err == nil || errors.Is(err, strconv.ErrRange):
	case v.Spelling().LaxNumbers && cNumber().MatchString(v.Text()):
		n, err = 0, nil // what libgrecs makes of it is of no use to a check
	case base == 8 && strings.Trim(digits, "0123456789") == "":
		err = errors.New("is not a number: a leading 0 makes it octal, which has no 8 or 9")
	case decimalReal().MatchString(v.Text()) && strings.Contains(digits, "."):
		err = errors.New("is not a whole number")
	default:
		err = errNotNumber
	}
	return n, negative, err
}

// Int converts a signed integer of the given size.
func Int(v ast.Value, size int) (int64, error) {
	n, negative, err := magnitude(v)
	limit := uint64(1) << (size - 1)
	switch {
	case err != nil && !errors.Is(err, strconv.ErrRange):
		return 0, err
	case err == nil && negative && n <= limit:
		return int64(-n), nil
	case err == nil && n < limit:
		return int64(n), nil
	}
	return 0, fmt.Errorf("is out of range: the number must lie between -%d and %d", limit, limit-1)
}

// Uint converts an unsigned integer of the given size.
func Uint(v ast.Value, size int) (uint64, error) {
	n, negative, err := magnitude(v)
	switch {
	case err != nil && !errors.Is(err, strconv.ErrRange):
		return 0, err
	case err == nil && bits.Len64(n) <= size && (!negative || (n == 0 && !v.Spelling().LaxNumbers)):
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
	return text != "" && strings.IndexByte("0123456789+-.", text[0]) >= 0 && decimalReal().MatchString(text)
}

// Float converts a finite decimal number of the given size.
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
	f, err := strconv.ParseFloat(v.Text(), size)
	digits, _, _ := strings.Cut(v.Text(), "e")
	if err != nil || (f == 0 && v.Spelling().StrictTypes && strings.ContainsAny(digits, "123456789")) {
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
	if n, negative, err := magnitude(v); err == nil || errors.Is(err, strconv.ErrRange) {
		if n > uint64(math.MaxInt64/time.Second) {
			return 0, errors.New("is too long a duration")
		}
		if negative {
			return -time.Duration(n) * time.Second, nil
		}
		return time.Duration(n) * time.Second, nil
	}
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

// Prefix converts an address alone, with a length, or with a dotted mask.
func Prefix(text string) (netip.Prefix, error) {
	host, mask, masked := strings.Cut(text, "/")
	addr, err := Addr(host)
	if err != nil || addr.Zone() != "" {
		return netip.Prefix{}, errors.New("is not a network: write ADDRESS, ADDRESS/LENGTH or ADDRESS/MASK")
	}
	if !masked {
		return netip.PrefixFrom(addr, addr.BitLen()), nil
	}
	if length, err := strconv.ParseUint(mask, 10, 8); err == nil && int(length) <= addr.BitLen() {
		return netip.PrefixFrom(addr, int(length)), nil
	}
	if dotted, err := netip.ParseAddr(mask); err == nil {
		if ones, size := net.IPMask(dotted.AsSlice()).Size(); size == addr.BitLen() {
			return netip.PrefixFrom(addr, ones), nil
		}
	}
	return netip.Prefix{},
		fmt.Errorf("has a bad mask: write a length up to %d, or a mask whose ones all come first", addr.BitLen())
}
