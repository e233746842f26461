// Package grecs reads configuration files in the syntax of grecs, the C library
// behind GNU Dico, Direvent and Pies.
//
//	pidfile /run/app.pid;
//	server web {
//	    listen (:80, /run/web.sock);
//	}
//	#include conf.d/*.conf
//
// [Load] fills a struct, [ParseFile] returns a tree, and a [Loader] adds options.
// Package keywords describes the struct tags.
//
// The error for a bad configuration is a [diag.List] of every mistake found. Its
// text has one "file:line.column: message" line for each; [diag.Print] adds the
// source lines and hints.
package grecs

import (
	"bytes"
	"context"
	"fmt"

	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// Load reads a file and its includes, checks them against the struct that v points
// to, and fills that struct, or a map[string]any. On any error the struct is left exactly as it was.
func Load(path string, v any) error { return new(Loader).Load(context.Background(), path, v) }

// Unmarshal is Load for text in memory. It reads no file: #include is an error.
func Unmarshal(src []byte, v any) error { return new(Loader).Unmarshal(context.Background(), src, v) }

// ParseFile reads a file and its includes into a tree.
func ParseFile(path string) (*tree.Node, error) {
	return new(Loader).ParseFile(context.Background(), path)
}

// Marshal returns text that Unmarshal loads to a struct equal to the one that v is
// or points to. It fails if the struct holds a value that loading would refuse.
func Marshal(v any) ([]byte, error) {
	table, err := keywords.For(v)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	if err := table.Encode(&text, v); err != nil {
		return nil, err
	}
	checker := Loader{Keywords: table}
	if _, err := checker.Parse(context.Background(), "output", text.Bytes()); err != nil {
		return nil, fmt.Errorf("grecs: the text for this %T would not load: %w", v, err)
	}
	return text.Bytes(), nil
}
