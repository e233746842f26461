package editor

// A Change is the old and the new contents of one file.
type Change struct {
	Name          string
	Before, After []byte

	path string // the file itself, with links followed
}
