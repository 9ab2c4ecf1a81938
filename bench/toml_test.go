package bench

import (
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"github.com/trivium-go/trivium/grammars"
)

// lockFile returns a document like the lock file of a package manager.
func lockFile(packages int) string {
	var text strings.Builder
	text.WriteString("# This file is generated.\nversion = 4\n")
	for i := range packages {
		fmt.Fprintf(&text, "\n[[package]]\nname = \"package-%d\"\nversion = \"%d.%d.%d\"\n", i, i%3, i%17, i%5)
		fmt.Fprintf(&text, "source = \"registry+https://example.com/index\"\nchecksum = \"%x\"\n", sha256.Sum256(fmt.Append(nil, i)))
		if needs := i % 6; needs > 0 {
			text.WriteString("dependencies = [\n")
			for k := range needs {
				fmt.Fprintf(&text, " \"package-%d\",\n", (i*31+k*7)%packages)
			}
			text.WriteString("]\n")
		}
	}
	return text.String()
}

// tomlInputs returns a lock file, and the documents on which the peer measures itself.
func tomlInputs() []input {
	directory := filepath.Join(moduleDirectory("github.com/pelletier/go-toml/v2"), "benchmark")
	inputs := []input{
		{"lock-file", []string{lockFile(2000)}},
		{"reference", []string{fileText(filepath.Join(directory, "benchmark.toml"))}},
	}
	for _, name := range []string{"example", "config", "twitter", "citm_catalog", "canada", "code"} {
		packed := strings.NewReader(fileText(filepath.Join(directory, "testdata", name+".toml.gz")))
		inputs = append(inputs, input{name, []string{string(must(io.ReadAll(must(gzip.NewReader(packed)))))}})
	}
	return inputs
}

func readTOML(data []byte) (document map[string]any, err error) {
	err = toml.Unmarshal(data, &document)
	return document, err
}

func BenchmarkParseTOMLVsGoTOML(b *testing.B) {
	overInputs(b, tomlInputs(), func(b *testing.B, texts []string) float64 {
		data := []byte(texts[0])
		return compare(b, len(data), parsing(grammars.TOML(), texts[0]), func() any { return must(readTOML(data)) })
	})
}

func BenchmarkPrintTOMLVsGoTOML(b *testing.B) {
	overInputs(b, tomlInputs(), func(b *testing.B, texts []string) float64 {
		document := must(readTOML([]byte(texts[0])))
		return comparePrinting(b, grammars.TOML(), texts, func() any { return must(toml.Marshal(document)) })
	})
}
