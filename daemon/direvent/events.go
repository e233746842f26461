package direvent

import (
	"slices"
	"strconv"

	"github.com/grecs-go/grecs/keywords"
)

// This file says which of the kernel's events a watcher gets, and what its command is told of them.

// A systemEvent is an event of Linux's inotify, such as MOVED_TO.
type systemEvent struct {
	name    string
	bit     uint32 // in inotify's masks
	generic string // the event that direvent also takes it for, or ""
}

// systemEvents lists the system events that a watcher can name.
var systemEvents = []systemEvent{
	{name: "CREATE", bit: 0x100, generic: "create"},
	{name: "MOVED_TO", bit: 0x80, generic: "create"},
	{name: "MODIFY", bit: 0x2, generic: "write"},
	{name: "CLOSE_WRITE", bit: 0x8, generic: "change"},
	{name: "ATTRIB", bit: 0x4, generic: "attrib"},
	{name: "DELETE", bit: 0x200, generic: "delete"},
	{name: "MOVED_FROM", bit: 0x40, generic: "delete"},
	{name: "ACCESS", bit: 0x1},
	{name: "CLOSE_NOWRITE", bit: 0x10},
	{name: "OPEN", bit: 0x20},
}

// genericCodes maps each generic event to its value of $genev_code.
var genericCodes = map[string]int{"create": 1, "write": 2, "attrib": 4, "delete": 8, "change": 16}

// isGeneric reports whether event is the name of a generic event.
func isGeneric(event string) bool { return genericCodes[event] != 0 }

// Found is the event for a file that the daemon comes upon by itself, as in a new directory.
const Found uint32 = 0

// genericOf returns the generic event that the release takes e for, or "".
func (r Release) genericOf(e systemEvent) string {
	if r.bothMacros && e.generic == "change" {
		return "write"
	}
	return e.generic
}

// selects reports whether a watcher wants an event for its generic name, and for its system name.
func (r Release) selects(w *Watcher, e systemEvent) (generic, system bool) {
	name := r.genericOf(e)
	if len(w.Events) == 0 {
		return name != "", e.name != "" && (name != "" || r.allEvents)
	}
	return slices.Contains(w.Events, name), slices.Contains(w.Events, e.name)
}

// Mask returns the events that the release asks of inotify for a watcher.
func (r Release) Mask(w *Watcher) uint32 {
	hasChange := slices.Contains(w.Events, "change")
	isRecursive := slices.ContainsFunc(w.Paths, func(p keywords.At[Path]) bool { return p.Value.Mode != "" })

	var mask uint32
	for _, e := range systemEvents {
		generic, system := r.selects(w, e)
		isWanted := generic || (system && !r.onlyGeneric)

		// To tell a change from a mere close, direvent must see the file being written.
		showsChange := hasChange && e.name == "MODIFY"

		// Only 5.3 is known to ask for new entries for its own sake, and only there does that matter.
		tracksEntries := r.onlyGeneric && e.generic == "create" && (hasChange || isRecursive)

		if isWanted || showsChange || tracksEntries {
			mask |= e.bit
		}
	}
	return mask
}

// Macros returns the macros of a watcher's command, if the watcher reacts to an event. event is the mask of one of
// inotify's events, or [Found]. A close after writing counts as a change. The file's patterns are left
// to [Watcher.Matches].
func (r Release) Macros(w *Watcher, event uint32, file string) (macros Macros, reacts bool) {
	i := slices.IndexFunc(systemEvents, func(e systemEvent) bool { return event&e.bit != 0 })
	if i < 0 && event != Found {
		return nil, false
	}
	e := systemEvent{generic: "create"} // for Found, which has no system event
	if i >= 0 {
		e = systemEvents[i]
	}

	generic, system := r.selects(w, e)
	if !generic && !system {
		return nil, false
	}

	// The macros of a kind of event stay empty unless the watcher has selected the event by that kind.
	// direvent 5.2 also sets the other kind.
	macros = Macros{"file": file, "genev_name": "", "genev_code": "0", "sysev_name": "", "sysev_code": "0"}
	if r.bothMacros {
		system = true
		generic = generic || (e.generic != "" && !slices.ContainsFunc(w.Events, isGeneric))
		macros["genev_code"] = ""
	}
	if generic {
		macros["genev_name"] = r.genericOf(e)
		macros["genev_code"] = strconv.Itoa(genericCodes[r.genericOf(e)])
	}
	if system {
		macros["sysev_name"] = e.name
		macros["sysev_code"] = strconv.Itoa(int(e.bit))
	}
	return macros, true
}
