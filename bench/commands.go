package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// samplesDir holds a typical configuration file for each daemon.
const samplesDir = "../testdata/daemons/"

// compareCommands times whole runs of the commands. It needs dicod and imap4d.
func compareCommands(dir string) {
	// The README and the Debian package build the commands without cgo too.
	staticLint := build(dir, "static", "./cmd/grecs-lint", "CGO_ENABLED=0")

	compareWithEmptyProgram(dir, staticLint)
	compareWithDicod(dir, staticLint)
	compareWithImap4d(staticLint)
	measureExplain(dir)
}

// compareWithEmptyProgram compares grecs-lint on one small file with a Go program
// that does nothing. It also times a build of grecs-lint with cgo.
func compareWithEmptyProgram(dir, staticLint string) {
	file := write(dir, "watchers.conf", readSample("direvent.conf"))
	took := race(
		timedCommand(build(dir, "nothing", "./empty")),
		timedCommand(staticLint, "--daemon=direvent", file),
		timedCommand(buildLint(dir), "--daemon=direvent", file),
	)
	empty, static, withCgo := took[0], took[1], took[2]

	fmt.Printf("one direvent file: %.2f times an empty program's %s, and %.2f times with cgo\n",
		ratio(static, empty), milliseconds(empty), ratio(withCgo, empty))
}

// compareWithDicod compares one run of grecs-lint on a directory of many files with
// a run of dicod --lint for each file.
func compareWithDicod(dir, lint string) {
	const fileCount = 1000
	filesDir := filepath.Join(dir, "hosts")
	check(os.Mkdir(filesDir, 0o700))
	write(filesDir, ".grecs.conf", "files *.dicod { daemon dicod; }\n")
	text := readSample("dicod.conf")
	for i := range fileCount {
		write(filesDir, fmt.Sprintf("%d.dicod", i), text)
	}

	// The files are all alike, so dicod is timed on only one of them.
	took := race(
		timedCommand(lint, filesDir),
		timedCommand("dicod", "--lint", "--config", filepath.Join(filesDir, "0.dicod")),
	)
	oursForAll, theirsForOne := took[0], took[1]

	fmt.Printf("%d dicod files: %s, which is %.0f times as fast as dicod --lint on each\n",
		fileCount, milliseconds(oursForAll), fileCount*ratio(theirsForOne, oursForAll))
}

// compareWithImap4d compares grecs-lint, which checks a file for every Mailutils
// program, with imap4d, which checks the file only for itself.
func compareWithImap4d(lint string) {
	const file = samplesDir + "mailutils.conf"
	took := race(
		timedCommand(lint, "--daemon=mailutils", file),
		timedCommand("imap4d", "--config-lint", "--config-file="+file),
	)
	ours, theirs := took[0], took[1]

	fmt.Printf("a Mailutils file, for every program of both releases: %s, which is %.2f times as fast as one imap4d\n",
		milliseconds(ours), ratio(theirs, ours))
}

// measureExplain prints how the time of grecs-conf explain grows with the number of
// ACLs and databases in a dicod file.
func measureExplain(dir string) {
	conf := build(dir, "conf", "./cmd/grecs-conf")
	timedExplain := func(count int) contender {
		const format = "acl a%d { deny all; } database { name d%[1]d; handler virtual; visibility-acl a%[1]d; }\n"
		var text strings.Builder
		for i := range count {
			fmt.Fprintf(&text, format, i)
		}
		file := write(dir, fmt.Sprintf("explain%d", count), text.String())
		return timedCommand(conf, "explain", "--from=::1", file)
	}

	took := race(timedExplain(400), timedExplain(4000))
	small, large := took[0], took[1]
	fmt.Printf("explain: %.1f times as long for 4,000 ACLs and databases as for 400\n", ratio(large, small))
}

// readSample returns the text of the named file in samplesDir.
func readSample(name string) string {
	return string(must(os.ReadFile(samplesDir + name)))
}
