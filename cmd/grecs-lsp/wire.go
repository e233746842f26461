package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"mime"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// The streams of package jsonrpc2 end at a bad header or a long message. These frames do not.

const (
	maxText  = 16 << 20
	maxFrame = 4 * maxText
)

// frames yields the body of each message in the input, or the reason why it cannot be used.
func frames(in io.Reader) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		r := bufio.NewReader(in)
		for {
			h, err := readHeader(r)
			var body bytes.Buffer
			var refusal error
			switch {
			case err != nil:
			case h.length < 0:
				refusal = errors.New("the message has no valid Content-Length")
			case h.length > maxFrame:
				_, err = io.CopyN(io.Discard, r, h.length)
				refusal = fmt.Errorf("the message is larger than the limit of %d MiB", maxFrame>>20)
			default:
				body.Grow(int(min(h.length, 1<<20)) + bytes.MinRead) // the length is only a claim
				_, err = io.CopyN(&body, r, h.length)
				if h.otherCharset {
					refusal = errors.New("the message's charset must be utf-8")
				}
			}
			if err != nil || !yield(asUTF8(body.Bytes()), refusal) {
				return
			}
		}
	}
}

// asUTF8 replaces each invalid byte. Some editors send those of a file in Latin-1.
func asUTF8(body []byte) []byte {
	if utf8.Valid(body) {
		return body
	}
	return []byte(string(bytes.Runes(body)))
}

type header struct {
	length       int64 // -1 if it is missing or malformed
	otherCharset bool
}

// readHeader reads up to the next body. It finds Content-Length anywhere in
// a line, which gets it past the body of a message whose own length was wrong.
func readHeader(r *bufio.Reader) (h header, err error) {
	const field = "content-length:"
	h.length = -1
	for started := false; ; {
		raw, err := r.ReadSlice('\n')
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return h, err
		}
		line := strings.ToLower(string(bytes.TrimSpace(raw)))
		if at := strings.LastIndex(line, field); at >= 0 {
			h.length, err = strconv.ParseInt(strings.TrimSpace(line[at+len(field):]), 10, 64)
			if err != nil {
				h.length = -1
			}
		}
		if value, found := strings.CutPrefix(line, "content-type:"); found {
			_, params, _ := mime.ParseMediaType(value) // a malformed type names no charset
			h.otherCharset = !slices.Contains([]string{"", "utf-8", "utf8"}, params["charset"])
		}
		if line == "" && started {
			return h, nil
		}
		started = line != ""
	}
}

func writeFrame(out io.Writer, body []byte) error {
	_, err := out.Write(append(fmt.Appendf(nil, "Content-Length: %d\r\n\r\n", len(body)), body...))
	return err
}
