package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"log"
	"net/textproto"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// measureLanguageServer acts as an editor in which someone types at the end of a
// dicod.conf of 100 KB. It prints how long the diagnostics of a keystroke take to
// arrive, and the memory of the server early and late in the session.
func measureLanguageServer(dir string) {
	const (
		keystrokes      = 10_000
		earlyKeystrokes = keystrokes / 10
		statement       = "timing yes;"
	)

	server := startLanguageServer(build(dir, "grecs-lsp", "./cmd/grecs-lsp"))
	uri := "file://" + dir + "/dicod.conf"
	server.exchange(`"id":1,"method":"initialize","params":{}`)
	server.exchange(fmt.Sprintf(didOpenFormat, uri))

	// Every message holds the whole text, so its fixed part is escaped only once.
	escapedText := escape(dicodText(100 * kilobyte))

	var delays []time.Duration
	var earlyMemory int
	for version := 1; version <= keystrokes; version++ {
		// The statement is typed over and over: "t", "ti", ..., "timing yes;", "", "t".
		typed := statement[:version%(len(statement)+1)]
		message := fmt.Sprintf(didChangeFormat, uri, version, escapedText, typed)

		start := time.Now()
		answer := server.exchange(message)
		delays = append(delays, time.Since(start))

		// A quick answer counts only if it is right: half a statement is an error.
		isValid := typed == "" || typed == statement
		isReportedValid := strings.Contains(answer, `"diagnostics":[]`)
		if isReportedValid != isValid {
			log.Panic("wrong diagnostics: ", answer)
		}

		if version == earlyKeystrokes {
			earlyMemory = server.residentMegabytes()
		}
	}
	finalMemory := server.residentMegabytes()
	server.stop()

	slices.Sort(delays)
	fmt.Printf("From keystroke to diagnostics: %s at the median, %s at the 99th percentile. ",
		milliseconds(delays[keystrokes/2]), milliseconds(delays[keystrokes*99/100]))
	fmt.Printf("Memory: %d MB after %d edits, %d MB after %d\n", earlyMemory, earlyKeystrokes, finalMemory, keystrokes)
}

// These formats give the members of the notifications that an editor sends.
const (
	// didOpenFormat opens an empty document. Its argument is the URI.
	didOpenFormat = `"method":"textDocument/didOpen","params":{"textDocument":{"uri":%q,"version":0,"text":""}}`

	// didChangeFormat replaces the text of a document. Its arguments are the URI, the
	// version, and the escaped text in two pieces.
	didChangeFormat = `"method":"textDocument/didChange",` +
		`"params":{"textDocument":{"uri":%q,"version":%d},"contentChanges":[{"text":"%s%s"}]}`
)

// dicodText returns a valid dicod.conf of at least size bytes.
func dicodText(size int) string {
	const database = `database {
    name db%[1]d;
    handler "dictorg database=/srv/db%[1]d";
    languages-from (en, de);
    visible yes;
}
`
	const module = "load-module dictorg;\n"
	return module + repeating(database)(size-len(module))
}

// escape returns text as it is written between the quotes of a JSON string. It is
// only for plain ASCII text, on which the quoting of Go and of JSON agree.
func escape(text string) string {
	quoted := strconv.Quote(text)
	return quoted[1 : len(quoted)-1]
}

// A languageServer is a running grecs-lsp.
type languageServer struct {
	cmd    *exec.Cmd
	stdin  io.Writer
	stdout *textproto.Reader
}

// startLanguageServer starts grecs-lsp, whose path is program.
func startLanguageServer(program string) *languageServer {
	cmd := exec.CommandContext(context.Background(), program)
	stdin := must(cmd.StdinPipe())
	stdout := must(cmd.StdoutPipe())
	check(cmd.Start())
	return &languageServer{cmd: cmd, stdin: stdin, stdout: textproto.NewReader(bufio.NewReader(stdout))}
}

// send sends a JSON-RPC message. The parameter members is what follows the version of
// the protocol in the message's object, such as `"id":2,"method":"shutdown"`.
func (s *languageServer) send(members string) {
	const opening, closing = `{"jsonrpc":"2.0",`, `}`
	length := len(opening) + len(members) + len(closing)
	must(fmt.Fprintf(s.stdin, "Content-Length: %d\r\n\r\n%s%s%s", length, opening, members, closing))
}

// exchange sends a message as send does, and returns the body of the server's next message.
func (s *languageServer) exchange(members string) string {
	s.send(members)

	header := must(s.stdout.ReadMIMEHeader())
	length := must(strconv.Atoi(header.Get("Content-Length")))
	body := make([]byte, length)
	must(io.ReadFull(s.stdout.R, body))
	return string(body)
}

// residentSize matches a line of /proc/PID/status such as "VmRSS:   17408 kB".
var residentSize = regexp.MustCompile(`VmRSS:\s*(\d+) kB`)

// residentMegabytes returns the memory that the server is using.
func (s *languageServer) residentMegabytes() int {
	status := must(os.ReadFile(fmt.Sprintf("/proc/%d/status", s.cmd.Process.Pid)))
	kilobytes := must(strconv.Atoi(string(residentSize.FindSubmatch(status)[1])))
	return kilobytes / 1000
}

// stop asks the server to exit, and waits until it has.
func (s *languageServer) stop() {
	s.exchange(`"id":2,"method":"shutdown"`)
	s.send(`"method":"exit"`)
	check(s.cmd.Wait())
}
