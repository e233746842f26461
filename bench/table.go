package main

import (
	"fmt"
	"strings"
	"time"
)

// printHeading starts a Markdown table that has the given columns.
func printHeading(columns ...string) {
	fmt.Println("| " + strings.Join(columns, " | ") + " |")
	fmt.Println("|" + strings.Repeat("---|", len(columns)))
}

// speed formats the rate of reading a number of bytes in a time, as in "135 MB/s".
func speed(bytes int, took time.Duration) string {
	return fmt.Sprintf("%.3g MB/s", float64(bytes)/megabyte/took.Seconds())
}

// milliseconds formats a time, as in "16.3 ms".
func milliseconds(took time.Duration) string {
	return fmt.Sprintf("%.3g ms", took.Seconds()*1000)
}

// ratio returns took as a multiple of base.
func ratio(took, base time.Duration) float64 {
	return float64(took) / float64(base)
}
