package keywords

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/scalar"
)

// A Facility is a syslog facility, by its name in lower case: "daemon", "local3". It is
// read in any case, with or without LOG_ before it, or as its number from 0 to 23.
// With Loader.LibgrecsValues, a prefix of a name is accepted too.
type Facility string

// Priority returns the facility's part of a syslog priority, which converts to a
// syslog.Priority. The zero Facility counts as "user".
func (f Facility) Priority() int {
	if number := slices.Index(scalar.Facilities(), string(f)); number >= 0 {
		return number << 3
	}
	return 1 << 3
}

// UnmarshalText reads a name or a number.
func (f *Facility) UnmarshalText(text []byte) error {
	facilities := scalar.Facilities()
	name := strings.TrimPrefix(strings.ToLower(string(text)), "log_")
	if number, err := strconv.ParseUint(string(text), 10, 8); err == nil && int(number) < len(facilities) {
		name = facilities[number]
	}
	if !slices.Contains(facilities, name) {
		return errors.New("a syslog facility is one such as user, daemon, auth, mail, cron or local0 to local7" +
			report.Suggest(name, facilities))
	}
	*f = Facility(name)
	return nil
}

// completeFacility returns the name that the start of one stands for in dicod, or else the text itself.
func completeFacility(text string) string {
	return cmp.Or(scalar.CompleteFacility(strings.TrimPrefix(strings.ToLower(text), "log_")), text)
}

// MarshalText returns the name.
func (f Facility) MarshalText() ([]byte, error) { return []byte(f), nil }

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
