package engine

import (
	"errors"
	"path/filepath"
	"strings"
	"sync"

	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A Snapshot lets several loads see one version of each file, and share what is costly to work out from it.
// The zero value is ready to use, by any number of goroutines.
type Snapshot struct{ entries sync.Map }

type entry[V any] struct {
	sync.Mutex
	value V
	known bool
}

// Once returns the value that a snapshot has for a key. If there is none, it calls compute, and keeps the
// result unless that is an error. A nil snapshot keeps nothing.
func Once[K comparable, V any](s *Snapshot, key K, compute func() (V, error)) (value V, err error) {
	if s == nil {
		return compute()
	}
	stored, _ := s.entries.LoadOrStore(key, new(entry[V]))
	e := stored.(*entry[V])
	e.Lock()
	defer e.Unlock()
	if !e.known {
		e.value, err = compute()
		e.known = err == nil
	}
	return e.value, err
}

// Clear empties the snapshot.
func (s *Snapshot) Clear() { s.entries.Clear() }

type fileKey struct{ root, dir, name string }

type contents struct {
	raw string
	id  include.ID
}

// Read is Files.Read, for the version of the file that the job's snapshot has.
func (j *Job) Read(name string, limit int) (string, include.ID, error) {
	return j.readWith(j.Files.Read, name, limit)
}

func (j *Job) readWith(
	read func(name string, limit int) (string, include.ID, error), name string, limit int,
) (string, include.ID, error) {
	if j.Snapshot == nil {
		return read(name, limit)
	}
	if j.Files.Visit != nil {
		j.Files.Visit(name)
	}
	key := fileKey{root: j.Root, dir: j.Dir, name: name}
	if !strings.Contains(name, "..") && !strings.HasSuffix(name, "/") { // or its meaning depends on links
		key.name = filepath.Clean(name)
	}
	file, err := Once(j.Snapshot, key, func() (file contents, err error) {
		file.raw, file.id, err = read(name, limit)
		return file, err
	})
	if len(file.raw) > limit {
		err = include.ErrTooLarge
	}
	return file.raw, file.id, err
}

type textKey struct {
	name, raw string
	from      source.Span
	anyCR     bool
}

// textOf returns the text of a file. It is the same for each reader that comes to the file in the same way.
func (j *Job) textOf(file *source.File) *source.Text {
	key := textKey{name: file.Name, raw: file.Raw, from: file.From, anyCR: j.FileLanguage.AnyCR}
	text, _ := Once(j.Parses, key, func() (*source.Text, error) { return source.New(file), nil })
	return text
}

type treeKey struct {
	text           *source.Text
	language       string
	noConcat       bool
	libgrecsValues bool
	asDaemon       bool
}

var errHasDiagnostics = errors.New("each reader has to log its own diagnostics")

// ParseOnce returns the tree that parse makes of a text. If that logs nothing, further readers that have the
// same syntax get the same tree.
func (j *Job) ParseOnce(text *source.Text, parse func(*source.Text) *ast.Node) *ast.Node {
	key := treeKey{
		text: text, language: j.FileLanguage.Name,
		noConcat: j.NoConcat, libgrecsValues: j.LibgrecsValues, asDaemon: j.AsDaemon,
	}
	root, _ := Once(j.Parses, key, func() (*ast.Node, error) {
		root := parse(text)
		if !j.Log.IsEmpty() {
			return root, errHasDiagnostics
		}
		return root, nil
	})
	return root
}
