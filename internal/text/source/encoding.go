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

// Encode is the reverse of Decode.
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

type byteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

func (e Encoding) order() byteOrder {
	if e == UTF16BE {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// fromUTF16 refuses what utf16.Decode would silently replace.
func fromUTF16(units []byte, order byteOrder) (string, error) {
	text := make([]byte, 0, len(units)/2)
	for ; len(units) >= 2; units = units[2:] {
		r := rune(order.Uint16(units))
		if utf16.IsSurrogate(r) {
			if len(units) < 4 {
				break
			}
			units = units[2:]
			r = utf16.DecodeRune(r, rune(order.Uint16(units)))
			if r == utf8.RuneError {
				return string(text), errors.New("the file's UTF-16 is damaged here")
			}
		}
		text = utf8.AppendRune(text, r)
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
	var clean strings.Builder
	clean.Grow(len(text))
	for line := range strings.Lines(text) {
		body, ended := strings.CutSuffix(line, "\n")
		clean.WriteString(strings.TrimRight(body, "\r"))
		if ended {
			clean.WriteByte('\n')
		}
	}
	return clean.String()
}

// Newline returns the line end that most lines of decoded text have.
func Newline(text string) string {
	switch lines := strings.Count(text, "\n"); {
	case lines == 0 && strings.Contains(text, "\r"):
		return "\r"
	case strings.Count(text, "\r\n")*2 > lines:
		return "\r\n"
	}
	return "\n"
}

// Rewrite returns the stored form of f with edits made to its clean text. The bytes outside
// them stay as they are, whatever their encoding and line ends. It sorts edits.
func (f *File) Rewrite(edits []Edit) []byte {
	stored, encoding, _ := Decode(f.Raw) // it was decoded once already
	newline := Newline(stored)
	slices.SortStableFunc(edits, func(a, b Edit) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End))
	})

	var out strings.Builder
	clean, copied := 0, 0 // the same place in f.Text and in stored
	advance := func(to int) {
		for ; clean < to; clean++ {
			if f.Text[clean] == '\n' && newline != "\r" {
				copied += strings.IndexByte(stored[copied:], '\n')
			}
			copied++
		}
	}
	for _, edit := range slices.Compact(edits) { // a file that is included twice has each edit twice
		from := copied
		advance(edit.Start)
		out.WriteString(stored[from:copied])
		out.WriteString(strings.ReplaceAll(edit.Text, "\n", newline))
		advance(edit.End)
	}
	out.WriteString(stored[copied:])
	return encoding.Encode(out.String())
}
