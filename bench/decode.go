package main

// This file has the parts that load a text into a struct.

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"reflect"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect/cond"
	"github.com/grecs-go/grecs/dialect/inn"
	"github.com/grecs-go/grecs/dialect/stack"
)

// A config is the data that each library writes in its own format, and then loads.
type config struct {
	Services []service `grecs:"service" json:"service" toml:"service"`
}

// A service is one block of a config.
type service struct {
	Name    string   `grecs:",tag" json:"name" toml:"name"`
	Listen  []string `json:"listen" toml:"listen"`
	Command string   `json:"command" toml:"command"`
	Path    string   `json:"path" toml:"path"`
	Timeout int      `json:"timeout" toml:"timeout"`
	Enabled bool     `json:"enabled" toml:"enabled"`
	Syslog  syslog   `json:"syslog" toml:"syslog"`
}

// A syslog is the block that is nested in each service.
type syslog struct {
	Facility string `json:"facility" toml:"facility"`
	Tag      string `json:"tag" toml:"tag"`
}

// newConfig returns a config that has the given number of services.
func newConfig(serviceCount int) config {
	var services []service
	for n := range serviceCount {
		name := fmt.Sprint("cedar", n)
		services = append(services, service{
			Name:    name,
			Listen:  []string{fmt.Sprint("127.0.0.1:", 1024+n), "/run/" + name + ".sock"},
			Command: "/usr/sbin/" + name + ` --title="amber fern"`,
			Path:    "/srv/" + name,
			Timeout: 1 + n%600,
			Enabled: true,
			Syslog:  syslog{Facility: fmt.Sprint("local", n%8), Tag: name},
		})
	}
	return config{Services: services}
}

// compareDecoding compares grecs.Unmarshal with encoding/json and go-toml on the same data.
func compareDecoding(string) {
	printHeading("services", "Unmarshal", "encoding/json", "go-toml v2", "allocations")
	for _, serviceCount := range []int{1, 15, 150, 4000} {
		data := newConfig(serviceCount)
		took := race(
			timedUnmarshal(data, grecs.Marshal, grecs.Unmarshal),
			timedUnmarshal(data, json.Marshal, json.Unmarshal),
			timedUnmarshal(data, toml.Marshal, toml.Unmarshal),
		)
		ours, withJSON, withTOML := took[0], took[1], took[2]

		text := must(grecs.Marshal(data))
		allocations := testing.AllocsPerRun(20, func() { check(grecs.Unmarshal(text, new(config))) })

		fmt.Printf("| %d in %d bytes | %s | %.2f | %.2f | %.0f |\n", serviceCount, len(text),
			milliseconds(ours), ratio(withJSON, ours), ratio(withTOML, ours), allocations)
	}
}

// timedUnmarshal returns a contender that calls a library's unmarshal on the text
// that its marshal writes for want.
func timedUnmarshal(want config, marshal func(any) ([]byte, error), unmarshal func([]byte, any) error) contender {
	text := must(marshal(want))

	// A library that skipped a field would have less work than the others.
	var got config
	check(unmarshal(text, &got))
	if !reflect.DeepEqual(got, want) {
		log.Panic("a decoder did not read back what was written")
	}

	return timed(func() { check(unmarshal(text, new(config))) })
}

// measureDialects prints the time to load the same blocks into a struct from several languages.
func measureDialects(string) {
	const blockCount = 10_000
	type dog struct {
		Age   int
		Breed string
	}
	type kennel struct {
		Dogs []dog `grecs:"dog"`
	}
	languages := []struct {
		name   string
		block  string // one dog
		syntax grecs.Syntax
	}{
		{name: "grecs", block: "dog { age 4; breed beagle; }\n", syntax: grecs.Syntax{}},
		{name: "inn", block: "dog { age: 4; breed: beagle }\n", syntax: inn.Syntax()},
		{name: "cond+grecs", block: "[ True ]\ndog { age 4; breed beagle; }\n", syntax: cond.GrecsSyntax(nil)},
		{name: "stack", block: "DOG AGE(4) BREED({beagle}) END\n", syntax: stack.Syntax(stack.Limits{})},
	}

	printHeading("language", fmt.Sprintf("%d blocks into a struct", blockCount))
	for _, language := range languages {
		loader := grecs.Loader{Syntax: language.syntax}
		text := []byte(strings.Repeat(language.block, blockCount))
		took := race(timed(func() { check(loader.Unmarshal(context.Background(), text, new(kennel))) }))
		fmt.Printf("| %s | %s |\n", language.name, milliseconds(took[0]))
	}
}
