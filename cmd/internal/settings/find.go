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

// A Finder finds the settings of files, and looks in each directory once. The zero value is ready to use.
type Finder struct{ nearest map[string]*found }

type found struct {
	dir  string // or "" if there are no settings
	info fs.FileInfo
	read func() (File, error)
}

// Find returns the directory and the contents of the nearest settings above a file, which has an absolute name.
func (f *Finder) Find(file string) (dir string, c File, err error) {
	s := f.above(filepath.Dir(file))
	if s.dir == "" {
		return "", c, nil
	}
	if !trusted(s.info, file) {
		return "", c, report.FileErrorf(filepath.Join(s.dir, Name),
			"these settings belong to another user than you, root or the owner of %s; "+
				"change their owner, or use --no-settings", file)
	}
	c, err = s.read()
	return s.dir, c, err
}

func (f *Finder) above(dir string) *found {
	if s := f.nearest[dir]; s != nil {
		return s
	}
	s := new(found)
	if info, err := os.Lstat(filepath.Join(dir, Name)); err == nil {
		s = &found{dir, info, sync.OnceValues(func() (File, error) { return read(dir) })}
	} else if dir != filepath.Dir(dir) {
		s = f.above(filepath.Dir(dir))
	}
	if f.nearest == nil {
		f.nearest = map[string]*found{}
	}
	f.nearest[dir] = s
	return s
}

func read(dir string) (c File, err error) {
	request := (&grecs.Loader{Dir: dir}).Request()
	request.Input = engine.Input{Name: filepath.Join(dir, Name), RegularOnly: true}
	request.Goal, request.Into = engine.Decode, &c
	err = pipeline.Run(context.Background(), request).Err(nil)
	return c, err
}
