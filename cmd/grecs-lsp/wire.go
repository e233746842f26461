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

// Each message travels in a frame, which is a header, an empty line and a body:
//
//	Content-Length: 33
//
//	{"jsonrpc":"2.0","method":"exit"}
//
// Package jsonrpc2 can read frames too, but its streams end at a bad header or
// a long message. This file refuses such a frame and goes on to the next.

const (
	maxText  = 16 << 20    // the most bytes of configuration that a check reads
	maxFrame = 4 * maxText // the longest body; JSON's escapes make a text longer
)

// frames yields the body of each message in the input, or the reason why it cannot be used.
func frames(in io.Reader) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		r := bufio.NewReader(in)
		for {
			h, err := readHeader(r)
			if err != nil {
				return
			}

			var body bytes.Buffer
			var refusal error
			switch {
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
			if err != nil { // the input has ended within the body
				return
			}

			if !yield(asUTF8(body.Bytes()), refusal) {
				return
			}
		}
	}
}

// asUTF8 replaces each byte of body that is not valid UTF-8. Some editors send the bytes of a Latin-1 file as they are.
func asUTF8(body []byte) []byte {
	if utf8.Valid(body) {
		return body
	}
	return []byte(string(bytes.Runes(body)))
}

// A header holds what the server needs from the header of a frame.
type header struct {
	length       int64 // -1 if it is missing or malformed
	otherCharset bool  // Content-Type names a charset other than UTF-8
}

// readHeader reads up to the next body. It finds Content-Length anywhere in
// a line, which gets it past the body of a message whose own length was wrong.
func readHeader(r *bufio.Reader) (header, error) {
	const field = "content-length:"
	h := header{length: -1}
	started := false // empty lines before the header do not end it
	for {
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

// writeFrame writes body and its header to out, in one call.
func writeFrame(out io.Writer, body []byte) error {
	_, err := out.Write(append(fmt.Appendf(nil, "Content-Length: %d\r\n\r\n", len(body)), body...))
	return err
}
