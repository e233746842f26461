package engine

import (
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// ChecksPortability reports whether the stages should look for what the C
// libgrecs reads differently, and report it with Unportable.
func (j *Job) ChecksPortability() bool {
	return j.Portable || (j.KeepUnportable && j.FileLanguage.Portable)
}

// Unportable reports something that libgrecs reads differently. The message is "WHAT is not portable:
// libgrecs DOES", and hint says how to write it for both libraries. It is an error if the request asks for
// a portable file. Otherwise it goes to Result.Unportable, if the request keeps that.
func (j *Job) Unportable(at source.Span, what, does, hint string) {
	const format = "%s is not portable: libgrecs %s"
	if j.Portable {
		j.Log.Errorf(at, code.Unportable, hint, format, what, does)
	} else if j.KeepUnportable {
		warning := report.Warningf(at, format, what, does)
		warning.Code = string(code.Unportable)
		warning.Hint = hint
		j.Result.Unportable = append(j.Result.Unportable, warning)
	}
}

// checkStoredForm reports an encoding, or line ends, that libgrecs does not read.
// The string decoded is the file's text before its line ends were cleaned.
func (j *Job) checkStoredForm(text *source.Text, decoded string, encoding source.Encoding) {
	const stray = "refuses it as a stray character"
	if encoding == source.UTF8BOM {
		j.Unportable(text.Span(0, 0), "a byte-order mark", stray, "save the file as UTF-8 without one")
	} else if encoding != source.Plain {
		j.Unportable(text.Span(0, 0), "UTF-16", "refuses it", "save the file as UTF-8, with no byte-order mark")
	}

	// The two texts first differ at the first line end that was changed.
	if clean := text.String(); clean != decoded {
		at := 0
		for at < len(clean) && clean[at] == decoded[at] {
			at++
		}
		j.Unportable(text.Span(at, at), "a CR or CRLF line end", stray+", or keeps it as text",
			"save the file with LF line ends")
	}
}
