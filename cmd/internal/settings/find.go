package settings

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/pipeline"
	"github.com/grecs-go/grecs/internal/model/report"
)

// A Finder finds the settings of files. It looks in each directory once, and
// reads each settings file once. The zero value is ready to use.
type Finder struct {
	// nearest maps a directory to the settings in it, or else the nearest above it.
	nearest map[string]*settingsFile
}

// A settingsFile is a .grecs.conf that has been found. The zero value means that there is none.
type settingsFile struct {
	dir  string
	info fs.FileInfo
	// contents reads the file on its first call, which comes after the check of its owner.
	contents func() (File, error)
}

// Find returns the directory and the contents of the nearest settings above file,
// which must be an absolute name. If there are no settings, dir is "".
func (f *Finder) Find(file string) (dir string, contents File, err error) {
	found := f.nearestTo(filepath.Dir(file))
	if found.dir == "" {
		return "", File{}, nil
	}
	if !isTrusted(found.info, file) {
		return "", File{}, report.FileErrorf(filepath.Join(found.dir, Name),
			"these settings belong to another user than you, root or the owner of %s; "+
				"change their owner, or use --no-settings", file)
	}

	contents, err = found.contents()
	return found.dir, contents, err
}

// nearestTo returns the settings in dir, or else the nearest settings above it.
func (f *Finder) nearestTo(dir string) *settingsFile {
	if found := f.nearest[dir]; found != nil {
		return found
	}

	found := new(settingsFile)
	if info, err := os.Lstat(filepath.Join(dir, Name)); err == nil {
		contents := sync.OnceValues(func() (File, error) { return read(dir) })
		found = &settingsFile{dir: dir, info: info, contents: contents}
	} else if parent := filepath.Dir(dir); parent != dir {
		found = f.nearestTo(parent)
	}

	if f.nearest == nil {
		f.nearest = map[string]*settingsFile{}
	}
	f.nearest[dir] = found
	return found
}

// read decodes the settings in dir. It drops their warnings.
func read(dir string) (File, error) {
	var contents File
	loader := grecs.Loader{Dir: dir}
	request := loader.Request()
	request.Input = engine.Input{Name: filepath.Join(dir, Name), RegularOnly: true}
	request.Goal = engine.Decode
	request.Into = &contents

	err := pipeline.Run(context.Background(), request).Err(nil)
	return contents, err
}
