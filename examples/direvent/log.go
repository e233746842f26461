//go:build linux

package main

import (
	"cmp"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/keywords"
)

// A priority is a level of syslog. The lower it is, the more urgent is the message.
type priority int

const (
	critical priority = 2
	failure  priority = 3
	notice   priority = 5
	info     priority = 6
	debug    priority = 7
)

// These have the name of each priority, as -l takes it and as a message shows it.
var (
	priorityNames  = []string{"emerg", "alert", "crit", "err", "warning", "notice", "info", "debug"}
	priorityLabels = []string{"EMERG", "ALERT", "CRIT", "ERROR", "WARNING", "NOTICE", "INFO", "DEBUG"}
)

// A logger sends each message to syslog, and to standard error if it is urgent enough.
// After the daemon has detached, standard error is /dev/null.
type logger struct {
	sync.Mutex
	socket string // of syslog

	// From the command line.
	stderrPriority priority
	facilityOption keywords.Facility
	debugOption    int

	// From the configuration. The tag is empty until that has been read.
	facility      keywords.Facility
	tag           string
	printPriority bool
	debugLevel    int

	skipsWarnings bool
}

// logs is the program's one logger.
var logs = logger{socket: "/dev/log", stderrPriority: debug}

// parsePriority reads the name or the number of a priority.
func parsePriority(text string) (priority, error) {
	for number, name := range priorityNames {
		if text == name || text == strconv.Itoa(number) {
			return priority(number), nil
		}
	}
	return 0, fmt.Errorf("%q is not one of %s", text, strings.Join(priorityNames, ", "))
}

func (l *logger) applyOptions(o *options) error {
	var facility keywords.Facility
	if o.facility != "" {
		if err := facility.UnmarshalText([]byte(o.facility)); err != nil {
			return fmt.Errorf("-F: %w", err)
		}
	}
	level, err := parsePriority(cmp.Or(o.stderrPriority, "debug"))
	if err != nil {
		return fmt.Errorf("-l: %w", err)
	}

	l.Lock()
	defer l.Unlock()
	l.stderrPriority = level
	l.facilityOption = facility
	l.debugOption = o.debug
	return nil
}

func (l *logger) applyConfig(c *config) {
	l.Lock()
	defer l.Unlock()
	l.facility = cmp.Or(l.facilityOption, c.Syslog.Facility)
	l.tag = cmp.Or(c.Syslog.Tag, "direvent")
	l.printPriority = c.Syslog.PrintPriority
	l.debugLevel = l.debugOption + int(c.Debug)
}

func (l *logger) skipWarnings(skip bool) {
	l.Lock()
	defer l.Unlock()
	l.skipsWarnings = skip
}

// write logs a message. shown is its form for standard error.
func (l *logger) write(level priority, message, shown string) {
	l.Lock()
	defer l.Unlock()
	if level <= l.stderrPriority {
		fmt.Fprint(os.Stderr, shown)
	}
	if l.tag == "" {
		return
	}

	// Each message gets a connection of its own, so a restart of syslog does no
	// harm. Without a syslog, the message is dropped, as it is by the C library.
	conn, err := net.DialUnix("unixgram", nil, &net.UnixAddr{Name: l.socket, Net: "unixgram"})
	if err != nil {
		return
	}
	defer conn.Close() //nolint:errcheck // a datagram has been sent by then

	if l.printPriority {
		message = "[" + priorityLabels[level] + "] " + message
	}
	_ = conn.SetWriteDeadline(time.Now().Add(time.Second)) // a syslog that hangs must not stop the daemon
	_, _ = fmt.Fprintf(conn, "<%d>%s %s[%d]: %s",
		l.facility.Priority()|int(level), time.Now().Format(time.Stamp), l.tag, os.Getpid(), message)
}

// logf logs one of the daemon's own messages.
func logf(level priority, format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	logs.write(level, message, "direvent: ["+priorityLabels[level]+"] "+message+"\n")
}

// debugf logs a message if -d and the statement debug add up to a level.
func debugf(level int, format string, args ...any) {
	logs.Lock()
	wanted := logs.debugLevel >= level
	logs.Unlock()
	if wanted {
		logf(debug, format, args...)
	}
}

// logWarning logs a warning about the configuration. The original has no such
// warnings, so they get a low priority: someone who runs it with -l notice, or
// who is paged for its warnings, hears no more from the port.
func logWarning(d diag.Diagnostic) {
	logs.Lock()
	skip := logs.skipsWarnings
	logs.Unlock()
	if !skip {
		logDiagnostic(info, d)
	}
}

// logFailure logs why the configuration could not be loaded again.
func logFailure(err error) {
	for _, d := range diag.From(err) {
		logDiagnostic(failure, d)
	}
}

// logDiagnostic sends one line to syslog. Standard error also gets the excerpt and the hint.
func logDiagnostic(level priority, d diag.Diagnostic) {
	var shown strings.Builder
	_ = diag.Print(&shown, d) // into memory, it cannot fail
	logs.write(level, d.Error(), shown.String())
}
