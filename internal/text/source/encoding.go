package source

import (
	"cmp"
	"encoding/binary"
	"errors"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Encoding is how a file stores its characters. Its value is the byte-order
// mark that announces it.
type Encoding string

// The encodings that are read. Plain is any that agrees with ASCII.
const (
	Plain   Encoding = ""
	UTF8BOM Encoding = "\xef\xbb\xbf"
	UTF16LE Encoding = "\xff\xfe"
	UTF16BE Encoding = "\xfe\xff"
)

// Decode strips the byte-order mark of raw and turns UTF-16 into UTF-8. With an
// error it returns the text that precedes the fault.
func Decode(raw string) (string, Encoding, error) {
	// The mark of little-endian UTF-32 starts with the mark of UTF-16, so it has to be ruled out first.
	if strings.HasPrefix(raw, "\xff\xfe\x00\x00") || strings.HasPrefix(raw, "\x00\x00\xfe\xff") {
		return "", Plain, errors.New("the file is in UTF-32")
	}

	if text, ok := strings.CutPrefix(raw, string(UTF8BOM)); ok {
		return text, UTF8BOM, nil
	}
	for _, encoding := range [...]Encoding{UTF16LE, UTF16BE} {
		if units, ok := strings.CutPrefix(raw, string(encoding)); ok {
			text, err := fromUTF16([]byte(units), encoding.order())
			return text, encoding, err
		}
	}
	return raw, Plain, nil
}

// Encode returns text in the encoding e, after its byte-order mark. It is the reverse of Decode.
func (e Encoding) Encode(text string) []byte {
	out := []byte(e)
	if e == Plain || e == UTF8BOM {
		return append(out, text...)
	}
	for _, unit := range utf16.Encode([]rune(text)) {
		out = e.order().AppendUint16(out, unit)
	}
	return out
}

// A byteOrder can both read and append the units of UTF-16.
type byteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

// order returns the byte order of e, which is one of the two forms of UTF-16.
func (e Encoding) order() byteOrder {
	if e == UTF16BE {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// fromUTF16 turns units into UTF-8. It refuses the broken surrogates that utf16.Decode would silently
// replace, and then returns the text before them.
func fromUTF16(units []byte, order byteOrder) (string, error) {
	text := make([]byte, 0, len(units)/2)
	for len(units) >= 2 {
		r := rune(order.Uint16(units))
		size := 2
		if utf16.IsSurrogate(r) { // the character takes two units
			size = 4
			if len(units) < size {
				break
			}
			r = utf16.DecodeRune(r, rune(order.Uint16(units[2:])))
			if r == utf8.RuneError {
				return string(text), errors.New("the file's UTF-16 is damaged here")
			}
		}
		text = utf8.AppendRune(text, r)
		units = units[size:]
	}

	if len(units) > 0 {
		return string(text), errors.New("the file ends in the middle of a UTF-16 character")
	}
	return string(text), nil
}

// UnixLines returns text with LF line ends. A CR that no LF follows ends a line
// only if anyCR is set or the text has no LF at all: elsewhere it may be data.
func UnixLines(text string, anyCR bool) string {
	if !strings.Contains(text, "\r") {
		return text
	}
	if anyCR || !strings.Contains(text, "\n") {
		return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	}

	// Remove every CR at the end of a line, so that "\r\r\n" is one line end.
	var clean strings.Builder
	clean.Grow(len(text))
	for line := range strings.Lines(text) {
		body, hasNewline := strings.CutSuffix(line, "\n")
		clean.WriteString(strings.TrimRight(body, "\r"))
		if hasNewline {
			clean.WriteByte('\n')
		}
	}
	return clean.String()
}

// Newline returns the line end that most lines of text have. text is a result of Decode.
func Newline(text string) string {
	lineFeeds := strings.Count(text, "\n")
	if lineFeeds == 0 && strings.Contains(text, "\r") {
		return "\r"
	}
	if strings.Count(text, "\r\n")*2 > lineFeeds {
		return "\r\n"
	}
	return "\n"
}

// Rewrite returns the stored form of f with edits made, whose offsets are into f.Text. The bytes outside
// the edits stay as they are, whatever their encoding and line ends. Rewrite sorts edits in place.
func (f *File) Rewrite(edits []Edit) []byte {
	stored, encoding, _ := Decode(f.Raw) // it was decoded once already
	newline := Newline(stored)

	slices.SortStableFunc(edits, func(a, b Edit) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End))
	})
	edits = slices.Compact(edits) // a file that is included twice has each edit twice

	// The two texts differ only in their line ends, so they can be walked in step.
	cleanOff, storedOff := 0, 0
	advanceTo := func(off int) {
		for ; cleanOff < off; cleanOff++ {
			if f.Text[cleanOff] == '\n' && newline != "\r" {
				storedOff += strings.IndexByte(stored[storedOff:], '\n') // skip the CRs before it
			}
			storedOff++
		}
	}

	var out strings.Builder
	for _, edit := range edits {
		unchanged := storedOff
		advanceTo(edit.Start)
		out.WriteString(stored[unchanged:storedOff])
		out.WriteString(strings.ReplaceAll(edit.Text, "\n", newline))
		advanceTo(edit.End)
	}
	out.WriteString(stored[storedOff:])
	return encoding.Encode(out.String())
}
