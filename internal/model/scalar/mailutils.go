package scalar

import (
	"errors"
	"strconv"
	"strings"
	"time"
)

// Numbers and times as Mailutils reads them.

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

// timeUnits is in the order in which an abbreviation is looked up.
var timeUnits = []struct {
	name   string
	length time.Duration
}{
	{"seconds", time.Second}, {"minutes", time.Minute}, {"hours", time.Hour},
	{"days", 24 * time.Hour}, {"weeks", 7 * 24 * time.Hour}, {"months", 31 * 24 * time.Hour},
}

// interval reads seconds, or words such as "1 hour 30 minutes". A unit alone counts once.
func interval(text string) (time.Duration, error) {
	total, count, hasCount := 0.0, 1.0, false
	for word := range strings.FieldsSeq(strings.ToLower(text)) {
		if n, negative, err := strtol(word); !hasCount && (err == nil || errors.Is(err, strconv.ErrRange)) {
			count, hasCount = float64(n), true
			if negative {
				count = -count
			}
			continue
		}
		length := lengthOf(word)
		if length == 0 {
			return 0, errors.New(`is not a time: write a number of seconds, or words in quotes, such as "1 hour 30 minutes"`)
		}
		total += count * float64(length)
		count, hasCount = 1, false
	}
	if hasCount {
		total += count * float64(time.Second)
	}
	const longest = 1 << 62 // Mailutils takes any number
	return time.Duration(max(-longest, min(total, longest))), nil
}

func lengthOf(word string) time.Duration {
	for _, unit := range timeUnits {
		if strings.HasPrefix(unit.name, word) || strings.HasPrefix(word, unit.name) {
			return unit.length
		}
	}
	return 0
}
