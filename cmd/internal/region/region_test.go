package region

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// The index must agree with counting lines and code units one character at a time.
func FuzzPointsAndOffsets(f *testing.F) {
	for _, seed := range []string{"a\r\né😀 b\rc\n", "\uFEFFa \xff\xe9b"} {
		f.Add(seed)
	}

	f.Fuzz(func(t *testing.T, text string) {
		lines := Index(text)
		var want Point
		for off, r := range text {
			insideCRLF := r == '\n' && strings.HasSuffix(text[:off], "\r") // no point lies there
			if !insideCRLF {
				label := fmt.Sprint("offset ", off)
				testenv.Equal(t, lines.Point(off), want, label)
				testenv.Equal(t, lines.Offset(want), off, label)
			}
			if t.Failed() {
				return
			}

			want.Column += utf16.RuneLen(r)
			if r == '\n' || (r == '\r' && !strings.HasPrefix(text[off+1:], "\n")) {
				want = Point{Line: want.Line + 1}
			}
		}
	})
}

// The time for each point must not grow with the length of its line.
func BenchmarkPointOnOneLongLine(b *testing.B) {
	for _, count := range []int{1_000, 100_000} {
		text := strings.Repeat("é 1;", count)
		lines := Index(text)
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.Loop() {
				lines.Point(len(text))
			}
		})
	}
}
