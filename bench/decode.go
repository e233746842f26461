package main

import (
	"encoding/json"
	"fmt"
	"log"
	"reflect"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"github.com/grecs-go/grecs"
)

type config struct {
	Services []service `grecs:"service" json:"service" toml:"service"`
}

type service struct {
	Name    string   `grecs:",tag" json:"name" toml:"name"`
	Listen  []string `json:"listen" toml:"listen"`
	Command string   `json:"command" toml:"command"`
	Path    string   `json:"path" toml:"path"`
	Timeout int      `json:"timeout" toml:"timeout"`
	Enabled bool     `json:"enabled" toml:"enabled"`
	Syslog  syslog   `json:"syslog" toml:"syslog"`
}

type syslog struct {
	Facility string `json:"facility" toml:"facility"`
	Tag      string `json:"tag" toml:"tag"`
}

func sample(services int) (c config) {
	for n := range services {
		name := fmt.Sprint("cedar", n)
		c.Services = append(c.Services, service{
			Name: name, Listen: []string{fmt.Sprint("127.0.0.1:", 1024+n), "/run/" + name + ".sock"},
			Command: "/usr/sbin/" + name + ` --title="amber fern"`, Path: "/srv/" + name,
			Timeout: 1 + n%600, Enabled: true, Syslog: syslog{fmt.Sprint("local", n%8), name},
		})
	}
	return c
}

// decoder times a library on the text that it writes for want, after checking that
// it reads that back.
func decoder(want config, marshal func(any) ([]byte, error), unmarshal func([]byte, any) error) contender {
	text := must(marshal(want))
	var got config
	check(unmarshal(text, &got))
	if !reflect.DeepEqual(got, want) {
		log.Panic("a decoder did not read back what was written")
	}
	return timed(func() { check(unmarshal(text, new(config))) })
}

func compareDecoding(string) {
	fmt.Println("| services | Unmarshal | encoding/json | go-toml v2 | allocations |\n|---|---|---|---|---|")
	for _, services := range []int{1, 15, 150, 4000} {
		data := sample(services)
		took := race(decoder(data, grecs.Marshal, grecs.Unmarshal), decoder(data, json.Marshal, json.Unmarshal),
			decoder(data, toml.Marshal, toml.Unmarshal))
		text := must(grecs.Marshal(data))
		allocations := testing.AllocsPerRun(20, func() { check(grecs.Unmarshal(text, new(config))) })
		fmt.Printf("| %d in %d bytes | %s | %.2f | %.2f | %.0f |\n", services, len(text),
			milliseconds(took[0]), ratio(took[1], took[0]), ratio(took[2], took[0]), allocations)
	}
}
