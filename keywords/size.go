package keywords

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// A Size is a number of bytes, written as 512, 10k, 4MiB or 1G. As in GNU's tools, k, M, G
// and T are powers of 1024, also with "iB" after them; with "B" they are powers of 1000.
type Size int64

const sizeUnits = "kMGT"

// UnmarshalText reads a size.
func (s *Size) UnmarshalText(text []byte) error {
	unit := strings.TrimLeft(string(text), "0123456789")
	factor, known := sizeFactor(unit)
	count, err := strconv.ParseInt(string(text[:len(text)-len(unit)]), 10, 64)
	switch {
	case !known || len(unit) == len(text):
		return errors.New("write a whole number of bytes, with k, M, G or T after it if necessary")
	case err != nil || count > math.MaxInt64/factor:
		return errors.New("the size is too large")
	}
	*s = Size(count * factor)
	return nil
}

func sizeFactor(unit string) (factor int64, known bool) {
	if unit == "" || unit == "B" {
		return 1, true
	}
	power := strings.Index(strings.ToUpper(sizeUnits), strings.ToUpper(unit[:1])) + 1
	base, known := map[string]float64{"": 1024, "iB": 1024, "B": 1000}[unit[1:]]
	return int64(math.Pow(base, float64(power))), known && power > 0
}

// MarshalText writes the size as String does. It fails on a negative one.
func (s Size) MarshalText() ([]byte, error) {
	if s < 0 {
		return nil, errors.New("a size cannot be negative")
	}
	return []byte(s.String()), nil
}

// String returns the size in the largest unit that divides it.
func (s Size) String() string {
	unit := ""
	for i := 0; i < len(sizeUnits) && s != 0 && s%1024 == 0; i++ {
		s, unit = s/1024, sizeUnits[i:i+1]
	}
	return strconv.FormatInt(int64(s), 10) + unit
}
