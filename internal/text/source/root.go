package source

import (
	"os"
	"path"
	"strings"
)

// maxLinks is how many links one name may pass through before they are taken for a loop, as in Linux.
const maxLinks = 40

// FollowLinks returns name, which is relative to root, with its links resolved. The root stands for "/",
// so an absolute link starts again from there, and rerooted reports whether that has happened. If the
// links make a loop, the result is name itself.
func FollowLinks(root *os.Root, name string) (target string, rerooted bool) {
	target = "."
	steps := strings.Split(name, "/")
	links := 0
	for len(steps) > 0 {
		next := target + "/" + steps[0]
		steps = steps[1:]

		link, err := root.Readlink(next)
		if err != nil { // it is not a link; any other error will show when the target is used
			target = next
			continue
		}

		links++
		if links > maxLinks {
			return name, false
		}
		if path.IsAbs(link) {
			target = "."
			rerooted = true
		}
		steps = append(strings.Split(link, "/"), steps...)
	}
	return target, rerooted
}

// InRoot returns the operating system's name for the file name inside the root directory dir. With an
// error, which says that the file is absent or outside the root, the result is where the file would be.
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
