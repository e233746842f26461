package grecs_test

import (
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// BenchmarkParseFile is for profiling. The bench module compares with other libraries.
func BenchmarkParseFile(b *testing.B) {
	for _, input := range []struct {
		shape gen.Shape
		size  int
	}{
		{shape: gen.Daemon, size: 4e3},
		{shape: gen.Nested, size: 1e6},
		{shape: gen.Text, size: 1e6},
		{shape: gen.Flat, size: 1e5},
	} {
		b.Run(string(input.shape), func(b *testing.B) {
			text := gen.Workload(input.shape, input.size)
			testenv.Enter(b, testenv.Files{"t.conf": text})
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := grecs.ParseFile("t.conf"); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkUnmarshal(b *testing.B) {
	type service struct {
		Name    string `grecs:",tag"`
		Listen  []string
		Command string
		Path    []string `grecs:",variadic"`
		Timeout int
		Enabled bool
		Syslog  struct{ Facility, Tag string }
	}
	type config struct{ Service []service }
	for _, input := range []struct {
		name string
		size int
	}{
		{name: "tiny", size: 1},
		{name: "small", size: 4e3},
		{name: "large", size: 1e6},
	} {
		b.Run(input.name, func(b *testing.B) {
			text := []byte(gen.Workload(gen.Daemon, input.size))
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				if err := grecs.Unmarshal(text, new(config)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
