package main

import (
	"errors"
	"fmt"
	"os/user"
	"regexp/syntax"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/tree"
)

// Config is the whole configuration of GNU direvent 5.2.
type Config struct {
	User       string    `doc:"Run as this user"`
	Foreground bool      `doc:"Stay in the foreground"`
	Pidfile    string    `arg:"file" doc:"Write the process ID here"`
	Syslog     Syslog    `doc:"How to log"`
	Debug      int32     `arg:"level" doc:"How much to tell, from 0 to 3"`
	Watchers   []Watcher `grecs:"watcher" doc:"Run a command when files change"`
}

// Syslog is the syslog block.
type Syslog struct {
	Label         string `grecs:",tag"` // direvent allows a tag, and ignores it
	Facility      string `arg:"name" enum:"user|daemon|auth|authpriv|mail|cron|local0|local1|local2|local3|local4|local5|local6|local7" doc:"Log with this facility"`
	Tag           string `doc:"Start each message with this"`
	PrintPriority bool   `doc:"Show each message's priority"`
}

// ValidateGrecs refuses "syslog NAME;", which would otherwise be an empty block.
func (*Syslog) ValidateGrecs(block *tree.Node) error {
	if !block.IsBlock() {
		return errors.New("'syslog' is a block: write syslog { ... }")
	}
	return nil
}

// Watcher is one watcher block.
type Watcher struct {
	Label   string    `grecs:",tag"`
	Paths   []Path    `grecs:"path,required" doc:"Watch this folder or file"`
	Events  []string  `grecs:"event,accumulate,variadic" enum:"create|delete|write|attrib|ACCESS|ATTRIB|CLOSE_WRITE|CLOSE_NOWRITE|CREATE|DELETE|MODIFY|MOVED_FROM|MOVED_TO|OPEN" doc:"React to these events, rather than to all"`
	Files   []Pattern `grecs:"file,accumulate,variadic" arg:"pattern" doc:"React only to these files: globs, or /regexps/"`
	Command string    `grecs:",required" doc:"Run this command line"`
	User    Account   `arg:"name" doc:"Run it as this user"`
	Timeout uint32    `arg:"seconds" default:"5" doc:"Stop it after this long"`
	Options []string  `grecs:"option,accumulate" enum:"shell|wait|nowait|stdout|stderr" doc:"How to run it"`
	Environ []string  `grecs:",accumulate,variadic" doc:"Change its environment"`
}

// Path is the statement "path NAME [recursive [DEPTH]];".
type Path struct {
	Name  string `grecs:",arg"`
	Mode  string `grecs:",arg" enum:"recursive"`
	Depth *int64 `grecs:",arg"`
}

// Account is the name of a user of this system.
type Account string

// UnmarshalText checks that the user exists.
func (a *Account) UnmarshalText(name []byte) error {
	if _, err := user.Lookup(string(name)); err != nil {
		return errors.New("there is no such user")
	}
	*a = Account(name)
	return nil
}

// MarshalText returns the name.
func (a Account) MarshalText() ([]byte, error) { return []byte(a), nil }

// Pattern is a glob or a /regexp/flags, negated by a leading '!'.
type Pattern string

// UnmarshalText checks a regexp. Basic ones, flagged b, pass unchecked: Go has no
// parser for them.
func (p *Pattern) UnmarshalText(text []byte) error {
	*p = Pattern(text)
	rest, isRegexp := strings.CutPrefix(strings.TrimPrefix(string(text), "!"), "/")
	if !isRegexp {
		return nil
	}
	end := strings.LastIndexByte(rest, '/')
	if end < 0 {
		return errors.New("the regexp has no closing '/'")
	}
	if flags := rest[end+1:]; strings.Trim(flags, "bi") != "" {
		return fmt.Errorf("the flags are b and i, not %q", flags)
	} else if strings.Contains(flags, "b") {
		return nil
	}
	_, err := syntax.Parse(rest[:end], syntax.POSIX)
	if bad, ok := errors.AsType[*syntax.Error](err); ok && bad.Code == syntax.ErrInvalidEscape {
		return nil // GNU has escapes, such as \w and \1, that POSIX does not
	}
	return err
}

// MarshalText returns the pattern as it was written.
func (p Pattern) MarshalText() ([]byte, error) { return []byte(p), nil }

// ValidateGrecs warns of options that contradict each other.
func (w *Watcher) ValidateGrecs(block *tree.Node) error {
	if slices.Contains(w.Options, "wait") && slices.Contains(w.Options, "nowait") {
		return diag.Warningf(block.KeywordSpan(), "this watcher has both wait and nowait; the later one counts")
	}
	return nil
}
