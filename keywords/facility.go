package keywords

import (
	"cmp"
	"errors"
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
