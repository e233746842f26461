package gen

import (
	"fmt"
	"strings"
)

// A Shape is a kind of benchmark input.
type Shape string

// These are the shapes. The time that libgrecs takes grows with the square of the
// number of statements in one block, and only Nested keeps that number small.
const (
	Daemon Shape = "daemon" // service blocks, all at the top level
	Nested Shape = "nested" // the same blocks, at most 20 to a parent
	Flat   Shape = "flat"   // one-line statements
	Text   Shape = "text"   // here-documents and long strings
)

// blocksPerParent is the number of blocks in each region and each site of the shape Nested.
const blocksPerParent = 20

// Workload returns a valid configuration of at least size bytes that has the given
// shape. The text is the same on every call.
func Workload(shape Shape, size int) string {
	r := New(1)

	// Each shape repeats one piece of text. The number n makes the names in a piece unique.
	pieces := map[Shape]func(n int) string{
		Daemon: r.service,
		Nested: r.region,
		Flat:   r.setting,
		Text:   r.prose,
	}
	piece := pieces[shape]

	var out strings.Builder
	for n := 0; out.Len() < size; n++ {
		out.WriteString(piece(n))
	}
	return out.String()
}

// words returns count words, separated by spaces.
func (r *Random) words(count int) string {
	words := make([]string, count)
	for i := range words {
		words[i] = r.Pick("amber", "birch", "cedar", "dune", "ember",
			"fern", "granite", "heath", "iris", "juniper", "kelp", "larch")
	}
	return strings.Join(words, " ")
}

// service returns the nth service block, which is typical of a daemon's configuration.
func (r *Random) service(n int) string {
	const format = `# %[2]s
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
`
	name := fmt.Sprint(r.words(1), n)
	comment := r.words(6)
	port := 1024 + n%60000
	title := r.words(2)
	depth := r.IntN(9)
	timeout := r.IntN(600)
	facility := n % 8
	return fmt.Sprintf(format, name, comment, port, title, depth, timeout, facility)
}

// region returns the nth region block. A region holds sites, and a site holds services.
func (r *Random) region(n int) string {
	var out strings.Builder
	fmt.Fprintf(&out, "region r%d {\n", n)
	for site := range blocksPerParent {
		fmt.Fprintf(&out, "site s%d {\n", site)
		firstService := (n*blocksPerParent + site) * blocksPerParent
		for i := range blocksPerParent {
			out.WriteString(r.service(firstService + i))
		}
		out.WriteString("}\n")
	}
	out.WriteString("}\n")
	return out.String()
}

// setting returns the nth one-line statement, such as "cedar-7 4711;".
func (r *Random) setting(n int) string {
	return fmt.Sprintf("%s-%d %d;\n", r.words(1), n, r.IntN(1e6))
}

// prose returns the nth pair of statements with long values. The first has a
// here-document of 20 lines, and the second has two adjacent strings.
func (r *Random) prose(n int) string {
	var out strings.Builder
	fmt.Fprintf(&out, "info%d <<- EOT\n", n)
	for range 20 {
		out.WriteString("    " + r.words(10) + "\n")
	}
	out.WriteString("EOT;\n")

	fmt.Fprintf(&out, "title%d \"%s\\n\"\n    \"%s\";\n", n, r.words(20), r.words(20))
	return out.String()
}
