package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"pcgrepl": main, "subject": trialSubject})
}

func repository(t *testing.T) string {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:   "testdata",
		Setup: func(env *testscript.Env) error { env.Setenv("REPO", repository(t)); return nil },
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// exits N ARGS... runs pcgrepl and checks its exit status.
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				status := 0
				if err := ts.Exec("pcgrepl", args[1:]...); err != nil {
					status = -1
					if is[*exec.ExitError](err) {
						status, _ = strconv.Atoi(strings.TrimPrefix(err.Error(), "exit status "))
					}
				}
				if strconv.Itoa(status) != args[0] {
					ts.Fatalf("exit status %d", status)
				}
			},
			// digest HEX checks the start of the SHA-256 of the last standard output.
			"digest": func(ts *testscript.TestScript, _ bool, args []string) {
				if sum := fmt.Sprintf("%x", sha256.Sum256([]byte(ts.ReadFile("stdout")))); !strings.HasPrefix(sum, args[0]) {
					ts.Fatalf("the digest is %s", sum)
				}
			},
			// frames FILE LINES writes each line of a file as a message of the Language Server Protocol.
			"frames": func(ts *testscript.TestScript, _ bool, args []string) {
				var framed []byte
				for line := range strings.Lines(ts.ReadFile(args[1])) {
					framed = fmt.Appendf(framed, "Content-Length: %d\r\n\r\n%s", len(line), line)
				}
				ts.Check(os.WriteFile(ts.MkAbs(args[0]), framed, 0o600))
			},
			// bytes FILE TEXT writes a file whose content has Go's escapes.
			"bytes": func(ts *testscript.TestScript, _ bool, args []string) {
				text, err := strconv.Unquote(`"` + strings.ReplaceAll(args[1], `"`, `\"`) + `"`)
				ts.Check(err)
				ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text), 0o600))
			},
		},
	})
}
