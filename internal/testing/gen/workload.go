package gen

import (
	"fmt"
	"strings"
)

// A Shape is a kind of benchmark input.
type Shape string

// The shapes. libgrecs takes time quadratic in the number of siblings, which only
// Nested keeps small.
const (
	Daemon Shape = "daemon" // service blocks, all at the top level
	Nested Shape = "nested" // the same blocks, at most 20 to a parent
	Flat   Shape = "flat"   // one-line statements
	Text   Shape = "text"   // here-documents and long strings
)

const siblings = 20

// Workload returns at least size bytes of a shape, the same on every call.
func Workload(shape Shape, size int) string {
	r := New(1)
	piece := map[Shape]func(int) string{Daemon: r.service, Nested: r.region, Flat: r.setting, Text: r.prose}[shape]
	var out strings.Builder
	for n := 0; out.Len() < size; n++ {
		out.WriteString(piece(n))
	}
	return out.String()
}

func (r *Random) words(count int) string {
	words := make([]string, count)
	for i := range words {
		words[i] = r.Pick("amber", "birch", "cedar", "dune", "ember",
			"fern", "granite", "heath", "iris", "juniper", "kelp", "larch")
	}
	return strings.Join(words, " ")
}

func (r *Random) service(n int) string {
	return fmt.Sprintf(`# %[2]s
service %[1]s {
    listen (127.0.0.1:%[3]d, /run/%[1]s.sock);
    command "/usr/sbin/%[1]s --title=\"%[4]s\"";
    path /srv/%[1]s recursive %[5]d;
    timeout %[6]d;
    enabled yes;
    syslog {
        facility local%[7]d;
        tag "%[1]s";
    }
}
`, fmt.Sprint(r.words(1), n), r.words(6), 1024+n%60000, r.words(2), r.IntN(9), r.IntN(600), n%8)
}

func (r *Random) region(n int) string {
	var out strings.Builder
	fmt.Fprintf(&out, "region r%d {\n", n)
	for site := range siblings {
		fmt.Fprintf(&out, "site s%d {\n", site)
		for i := range siblings {
			out.WriteString(r.service((n*siblings+site)*siblings + i))
		}
		out.WriteString("}\n")
	}
	return out.String() + "}\n"
}

func (r *Random) setting(n int) string { return fmt.Sprintf("%s-%d %d;\n", r.words(1), n, r.IntN(1e6)) }

func (r *Random) prose(n int) string {
	var out strings.Builder
	fmt.Fprintf(&out, "info%d <<- EOT\n", n)
	for range 20 {
		out.WriteString("    " + r.words(10) + "\n")
	}
	fmt.Fprintf(&out, "EOT;\ntitle%d \"%s\\n\"\n    \"%s\";\n", n, r.words(20), r.words(20))
	return out.String()
}
