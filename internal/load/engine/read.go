package engine

import (
	"errors"
	"io/fs"
	"strings"

	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Open reads the main file of the given name, and returns its clean text.
// It returns nil after logging why it cannot.
func (j *Job) Open(name string) *source.Text {
	// #include_once starts afresh in each layer.
	j.openFiles = j.openFilesRoom[:0]
	j.included = nil

	// Unlike an included file, a main file may be a pipe, unless the request rules that out.
	read := func(name string, limit int) (string, include.ID, error) { return j.Files.ReadMain(j.Ctx, name, limit) }
	if j.RegularOnly || j.Reloading {
		read = j.Files.Read
	}
	raw, id, err := j.readWith(read, name, j.Limits.Bytes)
	if err != nil {
		j.reportUnreadable(j.Whole(name), "the file", reason(err))
		return nil
	}

	j.openFiles = append(j.openFiles, id)
	return j.Decode(j.NewFile(name, j.contentsFor(name, id, raw)))
}

// contentsFor returns the contents to use for a file that has just been read: the text in the request's
// Overlay if there is any, and otherwise raw. It also records that name has led to the file id.
func (j *Job) contentsFor(name string, id include.ID, raw string) string {
	if j.KeepSources {
		j.Result.IDs[name] = id
	}
	if overlay, ok := j.Overlay[id]; ok {
		return overlay
	}
	return raw
}

// reportUnreadable logs that reading a file has failed with err. The message calls the file what.
func (j *Job) reportUnreadable(at source.Span, what string, err error) {
	if errors.Is(err, include.ErrTooLarge) {
		j.TooLarge(at, "the text", "")
		return
	}
	if leavesRoot(err) {
		j.Log.Errorf(at, code.Unreadable, outsideRootHint, "cannot read %s: %s", what, report.Public(j.outsideRoot()))
		return
	}
	j.Log.Errorf(at, code.Unreadable, "", "cannot read %s: %w", what, err)
}

// outsideRootHint says what to do about a name that leads outside the root directory.
const outsideRootHint = "copy the file into the root directory, or choose a root directory that holds it too"

// leavesRoot reports whether err is os.Root's refusal of a name that leads
// outside the root directory. Package os gives no other way to tell than the text.
func leavesRoot(err error) bool {
	return err != nil && strings.HasSuffix(err.Error(), "path escapes from parent")
}

// outsideRoot returns the reason to give in place of an error for which leavesRoot is true.
func (j *Job) outsideRoot() string {
	return "it leads outside the root directory " + j.Root + ", which it escapes through '..' or a link"
}

// reason strips the operation and the path from an error, since our messages already name the file.
func reason(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// Decode turns the stored bytes of a file into clean text, which is UTF-8 with LF line ends and no
// byte-order mark. It returns nil after logging why it cannot.
func (j *Job) Decode(file *source.File) *source.Text {
	j.bytesRead += len(file.Raw)
	if j.bytesRead > j.Limits.Bytes {
		j.TooLarge(j.Whole(file.Name), "the text", "")
		return nil
	}

	// The text is made even if decoding fails, since the error needs a position.
	const resave = "save the file as UTF-8"
	decoded, encoding, err := source.Decode(file.Raw)
	file.Text = source.UnixLines(decoded, j.FileLanguage.AnyCR)
	text := j.textOf(file)
	if err != nil {
		j.Log.Errorf(text.Span(len(file.Text), len(file.Text)), code.Encoding, resave, "%w", err)
		return nil
	}

	if nul := strings.IndexByte(file.Text, 0); nul >= 0 {
		hint := "the file is damaged, or is not text"
		if nul < 2 { // in UTF-16, one of the two bytes of an ASCII character is NUL
			hint = "this looks like UTF-16 with no byte-order mark: " + resave
		}
		j.Log.Errorf(text.Span(nul, nul+1), code.Encoding, hint, "NUL byte in the text")
		return nil
	}

	if j.KeepSources {
		// If the text comes from the snapshot, its file is another reader's copy of this one.
		j.Result.Files = append(j.Result.Files, text.Marks()[0].File)
	}
	if j.ChecksPortability() {
		j.checkStoredForm(text, decoded, encoding)
	}
	return text
}
