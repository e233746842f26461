package direvent

import (
	"slices"
	"strconv"

	"github.com/grecs-go/grecs/keywords"
)

// Which of the kernel's events a watcher gets, and what its command is told of them.

// A systemEvent is one of inotify's.
type systemEvent struct {
	name    string
	bit     uint32
	generic string // the event that direvent also takes it for, or ""
}

var systemEvents = []systemEvent{
	{"CREATE", 0x100, "create"}, {"MOVED_TO", 0x80, "create"},
	{"MODIFY", 0x2, "write"}, {"CLOSE_WRITE", 0x8, "change"},
	{"ATTRIB", 0x4, "attrib"}, {"DELETE", 0x200, "delete"}, {"MOVED_FROM", 0x40, "delete"},
	{"ACCESS", 0x1, ""}, {"CLOSE_NOWRITE", 0x10, ""}, {"OPEN", 0x20, ""},
}

var genericCodes = map[string]int{"create": 1, "write": 2, "attrib": 4, "delete": 8, "change": 16}

func isGeneric(event string) bool { return genericCodes[event] != 0 }

// Found is the event for a file that the daemon comes upon by itself, as in a new directory.
const Found uint32 = 0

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

// Macros returns those of a watcher's command, if the watcher reacts to an event. event is the mask of one of
// inotify's events, or [Found]. A close after writing counts as a change. The file's patterns are left
// to [Watcher.Matches].
func (r Release) Macros(w *Watcher, event uint32, file string) (macros Macros, reacts bool) {
	i := slices.IndexFunc(systemEvents, func(e systemEvent) bool { return event&e.bit != 0 })
	e := systemEvent{generic: "create"}
	if i >= 0 {
		e = systemEvents[i]
	}
	generic, system := r.selects(w, e)
	if (i < 0 && event != Found) || (!generic && !system) {
		return nil, false
	}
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
