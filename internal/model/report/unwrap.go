package report

import (
	"errors"
	"io/fs"
	"strings"

	"github.com/grecs-go/grecs/diag"
)

// diagnosticsOf is diag.From for a hook's error. Text that was put around a
// diagnostic, as by fmt.Errorf, stays in its message.
func diagnosticsOf(err error) diag.List {
	var inner []error
	switch e := err.(type) { //nolint:errorlint // each layer is looked at in turn
	case nil, diag.Diagnostic, *diag.Diagnostic, diag.List:
		return diag.From(err)
	case interface{ Unwrap() []error }:
		inner = e.Unwrap()
	case interface{ Unwrap() error }:
		inner = []error{e.Unwrap()}
	}
	var list diag.List
	if joined := errors.Join(inner...); joined != nil && joined.Error() == err.Error() {
		for _, part := range inner {
			list = append(list, diagnosticsOf(part)...)
		}
		return list
	}
	for _, part := range inner {
		if !errors.As(part, new(diag.Diagnostic)) && !errors.As(part, new(*diag.Diagnostic)) {
			continue
		}
		before, after, found := strings.Cut(err.Error(), part.Error())
		if !found {
			before, after = err.Error()+": ", ""
		}
		for _, d := range diagnosticsOf(part) {
			d.Message, d.Cause = before+d.Message+after, err
			if len(inner) > 1 && !isWarning(inner) {
				d.Severity = diag.Error
			}
			list = append(list, d)
		}
		return list
	}
	return diag.List{{Message: err.Error(), Cause: err}}
}

func isWarning(errs []error) bool {
	for _, d := range diag.From(errors.Join(errs...)) {
		if d.Severity != diag.Warning {
			return false
		}
	}
	return true
}

// HideNotExist keeps errors.Is from finding fs.ErrNotExist in an error about any file but the main one.
// Callers take that error to mean that there is no configuration, and may continue without one.
func HideNotExist(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return otherFileError{err}
	}
	return err
}

type otherFileError struct{ error }

func (e otherFileError) Is(target error) bool {
	return !errors.Is(target, fs.ErrNotExist) && errors.Is(e.error, target)
}
