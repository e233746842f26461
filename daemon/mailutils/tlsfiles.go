package mailutils

import (
	"bytes"
	"os"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// This file checks the certificates and keys on this machine, and says what comes of each fault.
//
// Mailutils refuses a file that is missing or has unsafe permissions. A file with
// the wrong contents passes that check, and is noticed only when a client asks for TLS:
//
//	the file is     in the global tls block                 in a server's own tls block
//	--------------  --------------------------------------  ---------------------------
//	refused, 3.15   the handshake fails                     the program does not start
//	refused, 3.19   as if that block had no certificate     the program does not start
//	not PEM         the handshake fails                     the handshake fails
//
// A missing certificate in turn leaves a server without TLS, or stops the program; see tlsmode.go.

// A tlsFile is a kind of file that a tls block names.
type tlsFile struct {
	keyword       string // the statement that names it
	checksKeyword string // the statement of tls-file-checks that applies to it

	// pemLabel is the end of a line that it must have, such as -----BEGIN CERTIFICATE-----.
	// It is empty for the trusted authorities, for which any regular file works.
	pemLabel string
}

var tlsFiles = []tlsFile{
	{keyword: "ssl-certificate-file", checksKeyword: "cert-file", pemLabel: "CERTIFICATE"},
	{keyword: "ssl-key-file", checksKeyword: "key-file", pemLabel: "PRIVATE KEY"},
	{keyword: "ssl-ca-file", checksKeyword: "ca-file"},
}

// A fileFault is something that is wrong with a tlsFile.
type fileFault struct {
	at         tree.Value // the file's name
	text, hint string
	kind       faultKind
}

type faultKind uint8

const (
	missingFile   faultKind = iota // there is no such file
	unsafeFile                     // a safetyRule refuses its permissions
	wrongContents                  // it is a directory, or has no certificate or key
)

// anyIsRefused reports whether a file is missing or unsafe. Those are the faults that the program looks for.
func anyIsRefused(faults []fileFault) bool {
	return slices.ContainsFunc(faults, func(f fileFault) bool { return f.kind != wrongContents })
}

// A tlsOutcome is what comes of a fault in one tls block, if it has any. The worse outcomes have the higher values.
type tlsOutcome uint8

const (
	unused tlsOutcome = iota // no server needs the block
	notOffered
	handshakeFails
	doesNotStart
)

// checkTLSFiles warns about the certificates and keys that root names.
func (r programRelease) checkTLSFiles(root *tree.Node, found *inspect.Findings) {
	service := r.serviceOf(root)
	faults := r.faultsByOwner(service)
	outcomes, starts := r.outcomesOf(service, faults)

	for _, owner := range service.tlsOwners() {
		// If another block stops the program, no client can notice this block's fault, so claim no consequence.
		outcome := outcomes[owner]
		consequence := ""
		if starts || outcome == doesNotStart {
			consequence = r.describeOutcome(outcome)
		}

		for _, fault := range faults[owner] {
			// Wide permissions do no harm to a file that nothing reads. A wrong name is a mistake in any case.
			if fault.kind == unsafeFile && outcome == unused {
				continue
			}
			found.Warnf(fault.at.Span(), code.NoTLS, fault.hint, "%s, so TLS cannot work%s", fault.text, consequence)
		}
	}
}

// describeOutcome returns the end of a warning, or "" for a block that is unused.
func (r programRelease) describeOutcome(outcome tlsOutcome) string {
	server := r.name + " " + r.version
	switch outcome {
	case notOffered:
		return ": " + server + " offers no TLS, and takes passwords in the clear"
	case handshakeFails:
		return ": with " + server + ", the handshake fails"
	case doesNotStart:
		return ": " + server + " does not start"
	default:
		return ""
	}
}

// outcomesOf returns the worst outcome for each owner of a tls block, given the faults
// of its files. starts reports whether the program starts at all, with or without TLS.
func (r programRelease) outcomesOf(
	service *writtenService, faults map[*tree.Node][]fileFault,
) (outcomes map[*tree.Node]tlsOutcome, starts bool) {
	outcomes = map[*tree.Node]tlsOutcome{}
	record := func(owner *tree.Node, outcome tlsOutcome) {
		outcomes[owner] = max(outcomes[owner], outcome)
	}

	// Compare the listeners that the text promises with the listeners that the program really makes.
	promised := r.listeners(&service.Service)
	actual := promised
	if r.checksGlobalFiles && anyIsRefused(faults[service.root]) {
		withoutGlobal := service.Service
		withoutGlobal.TLS = TLS{}
		actual = r.listeners(&withoutGlobal)
	}

	starts = true
	for i, l := range actual {
		owner := service.certificateOwner(l)
		isOwnRefused := owner != service.root && anyIsRefused(faults[owner])

		switch {
		case isOwnRefused && l.checksOwnBlock(service.TLSMode):
			starts = false
			record(owner, doesNotStart)
		case l.stops():
			starts = false
			if !promised[i].stops() { // otherwise the text is to blame, and not a file
				record(service.root, doesNotStart)
			}
		case l.TLSMode != "no":
			record(owner, handshakeFails) // the block is in use, so any fault of it fails the handshake
		case promised[i].TLSMode != "no":
			record(service.root, notOffered)
		}
	}
	return outcomes, starts
}

// faultsByOwner returns the faults of the files in each tls block of service.
func (r release) faultsByOwner(service *writtenService) map[*tree.Node][]fileFault {
	faults := map[*tree.Node][]fileFault{}
	for _, owner := range service.tlsOwners() {
		faults[owner] = r.faultsOf(service.root, owner)
	}
	return faults
}

// faultsOf returns what is wrong with the files that the tls blocks of owner name.
func (r release) faultsOf(root, owner *tree.Node) []fileFault {
	var faults []fileFault
	for _, file := range tlsFiles {
		statement := lastWithin(owner, "tls", file.keyword)
		if statement == nil {
			continue
		}
		at := statement.Value()
		name := at.Text()

		const install = "install it, or correct its name"
		if inspect.IsMissing(name) {
			faults = append(faults, fileFault{at: at, text: "this machine has no " + name, hint: install, kind: missingFile})
			continue
		}
		if text := whyNotPEM(name, file.pemLabel); text != "" {
			faults = append(faults, fileFault{at: at, text: text, hint: install, kind: wrongContents})
		}
		if text, hint := r.unsafety(root, name, file.checksKeyword); text != "" {
			faults = append(faults, fileFault{at: at, text: text, hint: hint, kind: unsafeFile})
		}
	}
	return faults
}

// whyNotPEM says why the named file is not a PEM file that has a section with the label, such as CERTIFICATE.
// If label is empty, any regular file will do. It returns "" if the file is right, or this user may not read it.
func whyNotPEM(name, label string) string {
	info, err := os.Stat(name)
	if err != nil {
		return ""
	}
	if !info.Mode().IsRegular() { // reading a pipe or a device might never end
		return name + " is not a file"
	}

	text, err := os.ReadFile(name)
	if err != nil || label == "" || bytes.Contains(text, []byte(label+"-----")) {
		return ""
	}
	return name + " has no " + strings.ToLower(label) + " in the PEM format"
}
