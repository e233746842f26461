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

// measureEditor types into a dicod.conf of 100 KB, and waits for the diagnostics of each keystroke.
func measureEditor(dir string) {
	const edits = 10_000
	server := exec.CommandContext(context.Background(), build(dir, "grecs-lsp", "./cmd/grecs-lsp"))
	in, out := must(server.StdinPipe()), textproto.NewReader(bufio.NewReader(must(server.StdoutPipe())))
	check(server.Start())
	send := func(rest string) {
		must(fmt.Fprintf(in, "Content-Length: %d\r\n\r\n{\"jsonrpc\":\"2.0\",%s}", len(rest)+len(`{"jsonrpc":"2.0",}`), rest))
	}
	exchange := func(rest string) string {
		send(rest)
		body := make([]byte, must(strconv.Atoi(must(out.ReadMIMEHeader()).Get("Content-Length"))))
		must(io.ReadFull(out.R, body))
		return string(body)
	}
	text := "load-module dictorg;\n"
	for n := 0; len(text) < 100*kilobyte; n++ {
		text += fmt.Sprintf("database {\n    name db%d;\n    handler \"dictorg database=/srv/db%[1]d\";\n"+
			"    languages-from (en, de);\n    visible yes;\n}\n", n)
	}
	document, quoted := fmt.Sprintf(`"uri":%q`, "file://"+dir+"/dicod.conf"), strings.TrimSuffix(strconv.Quote(text), `"`)
	exchange(`"id":1,"method":"initialize","params":{}`)
	exchange(`"method":"textDocument/didOpen","params":{"textDocument":{` + document + `,"version":0,"text":""}}`)
	var took []time.Duration
	var memory []string
	for n := 1; n <= edits; n++ {
		const statement = "timing yes;"
		typed := statement[:n%(len(statement)+1)]
		message := fmt.Sprintf(
			`"method":"textDocument/didChange","params":{"textDocument":{%s,"version":%d},"contentChanges":[{"text":%s%s"}]}`,
			document, n, quoted, typed)
		start := time.Now()
		answer := exchange(message)
		took = append(took, time.Since(start))
		if strings.Contains(answer, `"diagnostics":[]`) != (typed == "" || typed == statement) {
			log.Panic("wrong diagnostics: ", answer)
		}
		if n == edits/10 || n == edits {
			status := must(os.ReadFile(fmt.Sprintf("/proc/%d/status", server.Process.Pid)))
			memory = append(memory, string(regexp.MustCompile(`VmRSS:\s*(\d+)\d\d\d kB`).FindSubmatch(status)[1]))
		}
	}
	exchange(`"id":2,"method":"shutdown"`)
	send(`"method":"exit"`)
	check(server.Wait())
	slices.Sort(took)
	fmt.Printf("From keystroke to diagnostics: %s at the median, "+
		"%s at the 99th percentile. Memory: %s MB after %d edits, %s MB after %d\n",
		milliseconds(took[edits/2]), milliseconds(took[edits*99/100]), memory[0], edits/10, memory[1], edits)
}
