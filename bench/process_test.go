package bench

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// built compiles the program in a directory, and returns its path.
func built(b *testing.B, directory string) string {
	program := filepath.Join(b.TempDir(), "program.exe")
	goOutput("build", "-C", directory, "-o", program)
	return program
}

func running(program string, args ...string) work {
	return func() any { return must(true, exec.CommandContext(ctx, program, args...).Run()) }
}

// BenchmarkFmtProcessVsEncodingJSON counts all that a user waits for: the start, the grammar's load, and reading the file.
func BenchmarkFmtProcessVsEncodingJSON(b *testing.B) {
	const size = 20_000_000
	var documents []string
	for total := 0; total < size; {
		document := corpusFile(corpusNames[len(documents)%len(corpusNames)])
		documents, total = append(documents, document), total+len(document)
	}
	text, path := "["+strings.Join(documents, ",")+"]", filepath.Join(b.TempDir(), "large.json")
	check(os.WriteFile(path, []byte(text), 0o600))
	seconds, ratio := ratios(b, running(built(b, "../cmd/pcgrepl"), "fmt", "--compact", path), running(built(b, "recode"), path))
	b.ReportMetric(float64(len(text))/seconds/1e6, "MB/s")
	b.ReportMetric(1/ratio.seconds, "x-speed")
}
