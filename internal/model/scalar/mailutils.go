package scalar

import (
	"errors"
	"strconv"
	"strings"
	"time"
)

// This file converts numbers and times as Mailutils does.

// strtol is magnitude for Mailutils, which uses C's function of that name in base 10. Blanks and a sign
// may come first, and the empty string is 0.
func strtol(text string) (n uint64, negative bool, err error) {
	if text == "" {
		return 0, false, nil
	}

	digits, negative := strings.CutPrefix(strings.TrimLeft(text, " \t"), "-")
	if !negative {
		digits = strings.TrimPrefix(digits, "+")
	}
	n, err = strconv.ParseUint(digits, 10, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		err = errors.New("is not a decimal number")
	}
	return n, negative, err
}

// timeUnits lists the units in the order in which an abbreviation is looked up, so "m" means minutes.
var timeUnits = []struct {
	name   string
	length time.Duration
}{
	{name: "seconds", length: time.Second},
	{name: "minutes", length: time.Minute},
	{name: "hours", length: time.Hour},
	{name: "days", length: 24 * time.Hour},
	{name: "weeks", length: 7 * 24 * time.Hour},
	{name: "months", length: 31 * 24 * time.Hour},
}

// interval converts a number of seconds, or words such as "1 hour 30 minutes". A unit with no number
// before it counts once.
func interval(text string) (time.Duration, error) {
	var total float64 // in nanoseconds; a float does not overflow
	count := 1.0      // how many of the next unit
	hasCount := false // count was written, and has not had its unit yet
	for word := range strings.FieldsSeq(strings.ToLower(text)) {
		n, negative, err := strtol(word)
		isNumber := err == nil || errors.Is(err, strconv.ErrRange)
		if isNumber && !hasCount {
			count = float64(n)
			if negative {
				count = -count
			}
			hasCount = true
			continue
		}

		length := unitLength(word)
		if length == 0 {
			return 0, errors.New(`is not a time: write a number of seconds, or words in quotes, such as "1 hour 30 minutes"`)
		}
		total += count * float64(length)
		count = 1
		hasCount = false
	}
	if hasCount {
		total += count * float64(time.Second)
	}

	// Mailutils takes any number, so a time that is too long is cut down and not refused.
	const longest = 1 << 62
	return time.Duration(max(-longest, min(total, longest))), nil
}

// unitLength returns the length of the unit that word names, or 0. The word may stop short of the
// unit's name, or go on beyond it.
func unitLength(word string) time.Duration {
	for _, unit := range timeUnits {
		if strings.HasPrefix(unit.name, word) || strings.HasPrefix(word, unit.name) {
			return unit.length
		}
	}
	return 0
}
