package report

import (
	"errors"
	"io/fs"
	"slices"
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

	// If err adds no text of its own, as with errors.Join, each part stands for itself.
	if joined := errors.Join(inner...); joined != nil && joined.Error() == err.Error() {
		var list diag.List
		for _, part := range inner {
			list = append(list, diagnosticsOf(part)...)
		}
		return list
	}

	i := slices.IndexFunc(inner, holdsDiagnostic)
	if i < 0 {
		return diag.List{{Message: err.Error(), Cause: err}}
	}

	// The first part with a diagnostic gives the position, and err gives the text around it.
	// So fmt.Errorf("in pool: %w", d) becomes "file:1.2: in pool: message".
	before, after, found := strings.Cut(err.Error(), inner[i].Error())
	if !found {
		before = err.Error() + ": "
	}
	var list diag.List
	for _, d := range diagnosticsOf(inner[i]) {
		d.Message = before + d.Message + after
		d.Cause = err

		// The message speaks for the other parts too, and a warning must not hide an error among them.
		if len(inner) > 1 && !areWarnings(inner) {
			d.Severity = diag.Error
		}
		list = append(list, d)
	}
	return list
}

// holdsDiagnostic reports whether err is or wraps a diagnostic.
func holdsDiagnostic(err error) bool {
	return errors.As(err, new(diag.Diagnostic)) || errors.As(err, new(*diag.Diagnostic))
}

// areWarnings reports whether errs hold nothing but warnings.
func areWarnings(errs []error) bool {
	for _, d := range diag.From(errors.Join(errs...)) {
		if d.Severity != diag.Warning {
			return false
		}
	}
	return true
}

// HideNotExist keeps errors.Is from finding fs.ErrNotExist in an error about any file but the main file.
// Callers take that error to mean that there is no configuration, and may continue without a configuration.
func HideNotExist(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return otherFileError{err}
	}
	return err
}

// An otherFileError has the text of the error within it. It has no Unwrap method, so errors.Is asks only Is.
type otherFileError struct{ error }

// Is matches whatever the inner error does, except for fs.ErrNotExist.
func (e otherFileError) Is(target error) bool {
	return !errors.Is(target, fs.ErrNotExist) && errors.Is(e.error, target)
}
