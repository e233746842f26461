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
type Snapshot struct {
	// entries maps a key to its *snapshotEntry. Each kind of value has
	// a type of key of its own, so the kinds cannot collide.
	entries sync.Map
}

// A snapshotEntry is the value for one key. Its lock is held while the value
// is computed, so that other loads wait for that and do not repeat the work.
type snapshotEntry[V any] struct {
	sync.Mutex
	value V
	known bool
}

// Once returns the value that s has for key. If there is none, it calls compute, and keeps the
// result unless that is an error. A nil snapshot keeps nothing.
func Once[K comparable, V any](s *Snapshot, key K, compute func() (V, error)) (V, error) {
	if s == nil {
		return compute()
	}

	stored, _ := s.entries.LoadOrStore(key, new(snapshotEntry[V]))
	entry := stored.(*snapshotEntry[V])
	entry.Lock()
	defer entry.Unlock()

	var err error
	if !entry.known {
		entry.value, err = compute()
		entry.known = err == nil
	}
	return entry.value, err
}

// Clear empties the snapshot.
func (s *Snapshot) Clear() { s.entries.Clear() }

// A fileKey is the key of a file's contents in a snapshot.
type fileKey struct{ root, dir, name string }

// A storedFile is the value for a fileKey.
type storedFile struct {
	raw string
	id  include.ID
}

// A readFunc returns the contents and the identity of the named file, which may have at most limit bytes.
type readFunc func(name string, limit int) (string, include.ID, error)

// Read is like Files.Read, but returns the version of the file that the job's snapshot has, if any.
func (j *Job) Read(name string, limit int) (string, include.ID, error) {
	return j.readWith(j.Files.Read, name, limit)
}

// readWith returns the named file from the job's snapshot. It calls read if the file is not there yet.
func (j *Job) readWith(read readFunc, name string, limit int) (string, include.ID, error) {
	if j.Snapshot == nil {
		return read(name, limit)
	}

	// This load depends on the file, even if another load has read it.
	if j.Files.Visit != nil {
		j.Files.Visit(name)
	}

	// "./a" and "a" are one file. But "link/../a" and "a/" are not "a", so such names stay as they are.
	key := fileKey{root: j.Root, dir: j.Dir, name: name}
	if !strings.Contains(name, "..") && !strings.HasSuffix(name, "/") {
		key.name = filepath.Clean(name)
	}

	file, err := Once(j.Snapshot, key, func() (storedFile, error) {
		raw, id, err := read(name, limit)
		return storedFile{raw: raw, id: id}, err
	})
	if len(file.raw) > limit { // it was first read under a higher limit
		err = include.ErrTooLarge
	}
	return file.raw, file.id, err
}

// A textKey is the key of a file's clean text in a snapshot.
type textKey struct {
	name, raw string
	from      source.Span // the directive that includes the file
	anyCR     bool
}

// textOf returns the text of a file. It is the same for each reader that comes to the file in the same way.
func (j *Job) textOf(file *source.File) *source.Text {
	key := textKey{name: file.Name, raw: file.Raw, from: file.From, anyCR: j.FileLanguage.AnyCR}
	text, _ := Once(j.Parses, key, func() (*source.Text, error) { return source.New(file), nil })
	return text
}

// A treeKey is the key of a parsed tree in a snapshot: the text, and the options that affect its parsing.
type treeKey struct {
	text           *source.Text
	language       string
	noConcat       bool
	libgrecsValues bool
	asDaemon       bool
}

// errHasDiagnostics keeps a tree out of the snapshot.
var errHasDiagnostics = errors.New("each reader has to log its own diagnostics")

// ParseOnce returns the tree that parse makes of text. If the job's log is still empty
// afterwards, further readers that have the same syntax get the same tree, with no call of parse.
func (j *Job) ParseOnce(text *source.Text, parse func(*source.Text) *ast.Node) *ast.Node {
	key := treeKey{
		text:           text,
		language:       j.FileLanguage.Name,
		noConcat:       j.NoConcat,
		libgrecsValues: j.LibgrecsValues,
		asDaemon:       j.AsDaemon,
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
