//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	fence = regexp.MustCompile("(?ms)^```(\\w+)(?: (\\S+))?\n(.*?)^```$")
	link  = regexp.MustCompile(`\]\(([^):#]+)[^):]*\)`)
)

// TestDocs writes each block that names a file, and runs each line of a console block that starts with "$ ".
func TestDocs(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	require.NoError(t, err)
	require.NotEmpty(t, pages)
	for _, page := range append(pages, "../../README.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			text, err := os.ReadFile(page)
			require.NoError(t, err)
			for _, target := range link.FindAllStringSubmatch(fence.ReplaceAllString(string(text), ""), -1) {
				_, err := os.Stat(filepath.Join(filepath.Dir(page), target[1]))
				assert.NoError(t, err)
			}
			dir := t.TempDir()
			require.NoError(t, os.Symlink(filepath.Join(repository(t), "examples"), filepath.Join(dir, "examples")))
			require.NoError(t, os.Symlink(repository(t), filepath.Join(dir, "trivium")))
			for _, block := range fence.FindAllStringSubmatch(string(text), -1) {
				if file := block[2]; file != "" {
					require.NoError(t, os.WriteFile(filepath.Join(dir, file), []byte(block[3]), 0o600))
				} else if block[1] == "console" {
					runConsole(t, dir, block[3])
				}
			}
		})
	}
}

func runConsole(t *testing.T, dir, block string) {
	for _, exchange := range strings.Split("\n"+strings.TrimSuffix(block, "\n"), "\n$ ")[1:] {
		line, want, _ := strings.Cut(exchange, "\n")
		command := exec.CommandContext(t.Context(), "sh", "-c", line)
		command.Dir = dir
		got, _ := command.CombinedOutput() // some examples show an error
		assert.Equal(t, want, strings.TrimSuffix(string(got), "\n"), line)
	}
}
