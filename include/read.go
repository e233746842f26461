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

// ErrTooLarge means that a file is longer than the limit given to [Files.Read] or [Files.ReadMain].
var ErrTooLarge = errors.New("file is too large")

// Read returns the contents and the identity of the named file, which must be a regular file or the
// null device. It refuses other devices and pipes without waiting on them. If the file has more than
// limit bytes, the error is [ErrTooLarge].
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

// ReadMain is like [Files.Read], but also accepts a pipe or a device, and waits for it until ctx is
// done. It is for the main file, which the user has named and which may be /dev/stdin.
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
	return f.readStream(ctx, name, info, limit)
}

// readStream reads a pipe or a device, for which stat has returned info, until it ends or ctx is done.
func (f *Files) readStream(ctx context.Context, name string, info fs.FileInfo, limit int) (string, ID, error) {
	type result struct {
		data string
		err  error
	}
	done := make(chan result, 1)

	// Opening a pipe waits for a writer, and nothing interrupts that. So a goroutine does it, which
	// can be left behind.
	go func() {
		file, err := f.open(name, os.O_RDONLY)
		if err != nil {
			done <- result{err: err}
			return
		}
		defer file.Close()

		stop := context.AfterFunc(ctx, func() { _ = file.Close() }) // closing it interrupts a read
		defer stop()
		data, err := readAll(file, 0, limit)
		done <- result{data: data, err: err}
	}()

	select {
	case r := <-done:
		return r.data, f.identity(name, info), r.err
	case <-ctx.Done():
		return "", ID{}, ctx.Err()
	}
}

// readRegular reads the named file, for which stat has returned info, unless checkRegular refuses it.
func (f *Files) readRegular(name string, info fs.FileInfo, limit int) (string, ID, error) {
	if err := checkRegular(name, info); err != nil {
		return "", ID{}, err
	}
	if _, unsaved := info.(unsavedFile); unsaved {
		return "", f.identity(name, info), nil
	}

	// The file may have been replaced by a pipe since info was taken. So opening it must not block,
	// and what has been opened is checked again.
	file, err := f.open(name, os.O_RDONLY|noBlock)
	if err != nil {
		return "", ID{}, err
	}
	defer file.Close()

	info, err = file.Stat()
	if err != nil {
		return "", ID{}, err
	}
	if err := checkRegular(name, info); err != nil {
		return "", ID{}, err
	}

	data, err := readAll(file, info.Size(), limit)
	return data, f.identity(name, info), err
}

// checkRegular returns an error that says what the named file is, unless info describes a regular file
// or the null device.
func checkRegular(name string, info fs.FileInfo) error {
	mode := info.Mode()
	var kind string
	switch {
	case mode.IsRegular():
		return nil
	case mode.IsDir():
		kind = "a directory"
	case mode&fs.ModeNamedPipe != 0:
		kind = "a pipe (FIFO)"
	case mode&fs.ModeSocket != 0:
		kind = "a socket"
	case isNullDevice(info):
		return nil
	default:
		kind = "a device"
	}
	return &fs.PathError{Op: "read", Path: name, Err: errors.New("it is " + kind + ", not a regular file")}
}

// isNullDevice reports whether info describes /dev/null, under any name.
func isNullDevice(info fs.FileInfo) bool {
	null, err := os.Stat(os.DevNull)
	return err == nil && os.SameFile(info, null)
}

// readAll reads r to its end, or fails once it has more than limit bytes. size is the expected length.
// It may be wrong, as it is for the files in /proc, whose size is 0.
func readAll(r io.Reader, size int64, limit int) (string, error) {
	if size > int64(limit) {
		return "", ErrTooLarge
	}

	// If an operating system's file is asked for one byte more than its size, and gives only its size,
	// then it has ended. That saves a second system call.
	_, isSystemFile := r.(*os.File)
	data := make([]byte, 0, max(size, 0)+1)
	for {
		n, err := r.Read(data[len(data):cap(data)])
		data = data[:len(data)+n]
		if len(data) > limit {
			return "", ErrTooLarge
		}

		endedAtSize := err == nil && isSystemFile && size > 0 && int64(len(data)) == size
		if endedAtSize || errors.Is(err, io.EOF) {
			// Nothing else refers to data, so it can become a string without a copy.
			return unsafe.String(unsafe.SliceData(data), len(data)), nil
		}
		if err != nil {
			return "", err
		}

		if len(data) == cap(data) {
			data = slices.Grow(data, max(len(data), os.Getpagesize()))
		}
	}
}
