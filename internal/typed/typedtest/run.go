package typedtest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/trivium-go/trivium/compiled"
	"github.com/trivium-go/trivium/pcg"
)

// Case is a grammar and the texts to compare on.
type Case struct {
	Source compiled.Source `json:"-"`
	Limits pcg.Limits
	Texts  []string
}

const (
	module = "github.com/trivium-go/trivium"
	// home is where the files seem to be, so that they may import this package. Nothing is written there.
	home = "internal/typed/typedtest/made"
)

// Go runs the go command, in the package that some files would be below a folder of this module. It writes them to scratch.
func Go(scratch string, files map[string]string, input []byte, args ...string) ([]byte, error) {
	root, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", module).Output()
	if err != nil {
		return nil, err
	}
	overlay := map[string]map[string]string{"Replace": {}}
	for name, text := range files {
		stored := filepath.Join(scratch, strings.ReplaceAll(name, "/", "-"))
		overlay["Replace"][filepath.Join(strings.TrimSpace(string(root)), home, name)] = stored
		if err := os.WriteFile(stored, []byte(text), 0o600); err != nil {
			return nil, err
		}
	}
	encoded, _ := json.Marshal(overlay)
	if err := os.WriteFile(filepath.Join(scratch, "overlay.json"), encoded, 0o600); err != nil {
		return nil, err
	}
	var stderr bytes.Buffer
	command := exec.Command("go", append([]string{args[0], "-overlay", filepath.Join(scratch, "overlay.json")}, args[1:]...)...)
	command.Dir, command.Stdin, command.Stderr = strings.TrimSpace(string(root)), bytes.NewReader(input), &stderr
	out, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%w: %.3000s", err, &stderr)
	}
	return out, nil
}

// Package is the import path of those files' folder.
const Package = module + "/" + home

// Run compiles each case, and returns what [Compare] says of it.
func Run(scratch string, cases []Case) (results []Result, err error) {
	files, imports, calls := map[string]string{}, "", ""
	for i, c := range cases {
		code, _, err := compiled.Write(c.Source, "made")
		if err != nil {
			return nil, fmt.Errorf("case %d: %w", i, err)
		}
		files[fmt.Sprintf("g%d/parser.go", i)], files[fmt.Sprintf("g%d/code.go", i)] = string(code), "package made\n\nvar Generated_ = &code\n"
		imports += fmt.Sprintf("g%d \"%s/g%[1]d\"\n", i, Package)
		calls += fmt.Sprintf("typedtest.Compare(g%d.Language(), g%[1]d.Generated_, cases[%[1]d].Limits, cases[%[1]d].Texts),\n", i)
	}
	files["main.go"] = fmt.Sprintf(`package main
import ("encoding/json"; "os"; "%s/internal/typed/typedtest"
%s)
func main() {
var cases []typedtest.Case
json.NewDecoder(os.Stdin).Decode(&cases)
json.NewEncoder(os.Stdout).Encode([]typedtest.Result{
%s})
}`, module, imports, calls)
	input, _ := json.Marshal(cases)
	out, err := Go(scratch, files, input, "run", Package)
	if err != nil {
		return nil, err
	}
	return results, json.Unmarshal(out, &results)
}
