package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"unicode/utf8"
)

// The streams of package jsonrpc2 end at a bad header or a long message. These frames do not.

const (
	maxText  = 16 << 20
	maxFrame = 4 * maxText
)

// A frame is the body of a message, or why it is of no use.
type frame struct {
	body []byte
	err  error
}

// readFrames sends each message of the input, and closes the channel at its end.
func readFrames(in io.Reader, frames chan<- frame) {
	defer close(frames)
	r := bufio.NewReader(in)
	for {
		length, err := readHeader(r)
		var f frame
		switch {
		case err != nil:
			return
		case length < 0:
			f.err = errors.New("the message has no valid Content-Length")
		case length > maxFrame:
			_, err = io.CopyN(io.Discard, r, length)
			f.err = fmt.Errorf("the message is larger than the limit of %d MiB", maxFrame>>20)
		default:
			f.body = make([]byte, length)
			if _, err = io.ReadFull(r, f.body); !utf8.Valid(f.body) { // as a file in Latin-1 gives
				f.body = []byte(string(bytes.Runes(f.body)))
			}
		}
		if err != nil {
			return
		}
		frames <- f
	}
}

// readHeader returns the length of the next body, or -1. It finds the field anywhere in
// a line, which gets it past the body of a message whose own length was wrong.
func readHeader(r *bufio.Reader) (length int64, err error) {
	const field = "content-length:"
	length = -1
	for started := false; ; {
		line, err := r.ReadSlice('\n')
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return 0, err
		}
		line = bytes.ToLower(bytes.TrimSpace(line))
		if _, number, found := bytes.Cut(line, []byte(field)); found {
			if length, err = strconv.ParseInt(string(bytes.TrimSpace(number)), 10, 64); err != nil {
				length = -1
			}
		}
		if len(line) == 0 && started {
			return length, nil
		}
		started = len(line) > 0
	}
}

func writeFrame(out io.Writer, body []byte) error {
	_, err := out.Write(append(fmt.Appendf(nil, "Content-Length: %d\r\n\r\n", len(body)), body...))
	return err
}
