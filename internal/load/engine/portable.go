package engine

import (
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// ChecksPortability reports whether the job wants calls of Unportable.
func (j *Job) ChecksPortability() bool {
	return j.Portable || (j.KeepUnportable && j.FileLanguage.Portable)
}

// Exact2024 reports whether the job reads the 2024 syntax for a daemon. Other loads keep the meaning
// that a few rare forms had before that syntax could be tested.
func (j *Job) Exact2024() bool { return j.AsDaemon && j.FileLanguage.Flavor.Is(lexical.Grecs2024) }

// ExactMailutils is the same for the syntax of Mailutils.
func (j *Job) ExactMailutils() bool {
	return j.AsDaemon && j.FileLanguage.Flavor.Is(lexical.Mailutils)
}

// Unportable reports something that libgrecs reads differently: what it is, what
// libgrecs does with it, and how to write it for both.
func (j *Job) Unportable(at source.Span, what, does, hint string) {
	const format = "%s is not portable: libgrecs %s"
	if j.Portable {
		j.Log.Errorf(at, code.Unportable, hint, format, what, does)
	} else if j.KeepUnportable {
		d := report.Warningf(at, format, what, does)
		d.Code, d.Hint = string(code.Unportable), hint
		j.Result.Unportable = append(j.Result.Unportable, d)
	}
}

func (j *Job) checkStoredForm(text *source.Text, decoded string, encoding source.Encoding) {
	const stray = "refuses it as a stray character"
	switch encoding {
	case source.Plain:
	case source.UTF8BOM:
		j.Unportable(text.Span(0, 0), "a byte-order mark", stray, "save the file as UTF-8 without one")
	default:
		j.Unportable(text.Span(0, 0), "UTF-16", "refuses it", "save the file as UTF-8, with no byte-order mark")
	}
	if clean := text.String(); clean != decoded {
		at := 0
		for at < len(clean) && clean[at] == decoded[at] {
			at++
		}
		j.Unportable(text.Span(at, at), "a CR or CRLF line end", stray+", or keeps it as text",
			"save the file with LF line ends")
	}
}
