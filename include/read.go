package include

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"unsafe"
)

// ErrTooLarge means that a file is longer than the limit given for it.
var ErrTooLarge = errors.New("file is too large")

// Read returns the bytes of a regular file, or of the null device. It refuses
// other devices and pipes without waiting on them.
func (f *Files) Read(name string, limit int) (string, ID, error) {
	if data, id, ok := f.readDirectly(name, limit); ok {
		return data, id, nil
	}
	info, err := f.stat(name)
	if err != nil {
		return "", ID{}, err
	}
	return f.readRegular(name, info, limit)
}

// ReadMain is like Read, but also accepts a pipe. It is for the file that the user named.
func (f *Files) ReadMain(ctx context.Context, name string, limit int) (string, ID, error) {
	if data, id, ok := f.readDirectly(name, limit); ok {
		return data, id, nil
	}
	info, err := f.stat(name)
	if err != nil {
		return "", ID{}, err
	}
	if info.Mode().IsRegular() || info.IsDir() {
		return f.readRegular(name, info, limit)
	}
	type result struct {
		data string
		err  error
	}
	done := make(chan result, 1)
	go func() { // opening a pipe waits for a writer, and nothing interrupts that
		file, err := f.open(name, os.O_RDONLY)
		if err != nil {
			done <- result{err: err}
			return
		}
		defer file.Close()
		defer context.AfterFunc(ctx, func() { _ = file.Close() })()
		data, err := readAll(file, 0, limit)
		done <- result{data, err}
	}()
	select {
	case r := <-done:
		return r.data, f.identity(name, info), r.err
	case <-ctx.Done():
		return "", ID{}, ctx.Err()
	}
}

func (f *Files) readRegular(name string, info fs.FileInfo, limit int) (string, ID, error) {
	if err := refusal(name, info); err != nil {
		return "", ID{}, err
	}
	if _, unsaved := info.(unsavedFile); unsaved {
		return "", f.identity(name, info), nil
	}
	file, err := f.open(name, os.O_RDONLY|noBlock)
	if err != nil {
		return "", ID{}, err
	}
	defer file.Close()
	info, err = file.Stat()
	if err == nil { // it may have been replaced meanwhile
		err = refusal(name, info)
	}
	if err != nil {
		return "", ID{}, err
	}
	data, err := readAll(file, info.Size(), limit)
	return data, f.identity(name, info), err
}

func refusal(name string, info fs.FileInfo) error {
	kind := "a device"
	switch mode := info.Mode(); {
	case mode.IsRegular():
		return nil
	case mode.IsDir():
		kind = "a directory"
	case mode&fs.ModeNamedPipe != 0:
		kind = "a pipe (FIFO)"
	case mode&fs.ModeSocket != 0:
		kind = "a socket"
	default:
		if null, err := os.Stat(os.DevNull); err == nil && os.SameFile(info, null) {
			return nil
		}
	}
	return &fs.PathError{Op: "read", Path: name, Err: errors.New("it is " + kind + ", not a regular file")}
}

func readAll(r io.Reader, size int64, limit int) (string, error) {
	if size > int64(limit) {
		return "", ErrTooLarge
	}
	// Asked for one byte more than its size, a system's file shows its end in one call.
	_, isOS := r.(*os.File)
	data := make([]byte, 0, max(size, 0)+1)
	for {
		n, err := r.Read(data[len(data):cap(data)])
		data = data[:len(data)+n]
		switch {
		case len(data) > limit:
			return "", ErrTooLarge
		case errors.Is(err, io.EOF), err == nil && isOS && size > 0 && int64(len(data)) == size:
			// Nothing else refers to data, so it can become a string without a copy.
			return unsafe.String(unsafe.SliceData(data), len(data)), nil
		case err != nil:
			return "", err
		case len(data) == cap(data):
			data = slices.Grow(data, max(len(data), os.Getpagesize()))
		}
	}
}
