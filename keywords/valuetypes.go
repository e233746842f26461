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
	const (
		userFacility = 1
		severityBits = 3 // the low bits of a priority
	)
	number := slices.Index(scalar.Facilities(), string(f))
	if number < 0 {
		number = userFacility
	}
	return number << severityBits
}

// UnmarshalText reads the name or the number of a facility.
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

// completeFacility returns the facility that dicod takes text to be a prefix of, or else text itself.
func completeFacility(text string) string {
	prefix := strings.TrimPrefix(strings.ToLower(text), "log_")
	return cmp.Or(scalar.CompleteFacility(prefix), text)
}

// MarshalText returns the facility's name.
func (f Facility) MarshalText() ([]byte, error) { return []byte(f), nil }

// A Size is a number of bytes, written as 512, 10k, 4MiB or 1G. As in GNU's tools, k, M, G
// and T are powers of 1024, also with "iB" after them; with "B" they are powers of 1000.
type Size int64

// sizeUnits has the letter for each power of 1024 or 1000, from the first power up.
const sizeUnits = "kMGT"

// UnmarshalText reads a size such as 512 or 10k.
func (s *Size) UnmarshalText(text []byte) error {
	unit := strings.TrimLeft(string(text), "0123456789")
	digits := string(text[:len(text)-len(unit)])
	factor, known := sizeFactor(unit)
	if !known || digits == "" {
		return errors.New("write a whole number of bytes, with k, M, G or T after it if necessary")
	}

	count, err := strconv.ParseInt(digits, 10, 64)
	if err != nil || count > math.MaxInt64/factor {
		return errors.New("the size is too large")
	}
	*s = Size(count * factor)
	return nil
}

// sizeFactor returns the number of bytes in a unit such as "k", "MiB" or "GB".
func sizeFactor(unit string) (factor int64, known bool) {
	if unit == "" || unit == "B" {
		return 1, true
	}

	letter, suffix := unit[:1], unit[1:]
	index := strings.Index(strings.ToUpper(sizeUnits), strings.ToUpper(letter))
	if index < 0 {
		return 0, false
	}

	power := float64(index + 1)
	switch suffix {
	case "", "iB":
		return int64(math.Pow(1024, power)), true
	case "B":
		return int64(math.Pow(1000, power)), true
	default:
		return 0, false
	}
}

// MarshalText writes the size as String does. It fails if the size is negative.
func (s Size) MarshalText() ([]byte, error) {
	if s < 0 {
		return nil, errors.New("a size cannot be negative")
	}
	return []byte(s.String()), nil
}

// String returns the size in the largest unit that divides it, such as "3M" or "1025".
func (s Size) String() string {
	unit := ""
	for i := 0; i < len(sizeUnits) && s != 0 && s%1024 == 0; i++ {
		s /= 1024
		unit = sizeUnits[i : i+1]
	}
	return strconv.FormatInt(int64(s), 10) + unit
}
