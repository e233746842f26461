package source

import (
	"os"
	"path"
	"strings"
)

const maxLinks = 40

// FollowLinks returns a name inside a root directory with its links resolved, and whether one of
// them was absolute. The root stands for "/".
func FollowLinks(root *os.Root, name string) (target string, rerooted bool) {
	target = "."
	steps := strings.Split(name, "/")
	for links := 0; len(steps) > 0; {
		next := target + "/" + steps[0]
		steps = steps[1:]
		link, err := root.Readlink(next)
		if err != nil {
			target = next
			continue
		}
		links++
		if links > maxLinks {
			return name, false
		}
		if path.IsAbs(link) {
			target, rerooted = ".", true
		}
		steps = append(strings.Split(link, "/"), steps...)
	}
	return target, rerooted
}

// InRoot returns the operating system's name for a file inside a root directory. With an error,
// which says that the file is absent or outside the root, the name is where it would be.
func InRoot(dir, name string) (string, error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return Path(dir, name), err
	}
	defer root.Close()
	target, _ := FollowLinks(root, strings.TrimLeft(name, "/"))
	_, err = root.Stat(target)
	return Path(dir, target), err
}
