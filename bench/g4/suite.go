package main

import (
	"cmp"
	"encoding/xml"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// trial is one grammar with one start rule and its examples.
type trial struct {
	grammar, rule, encoding string
	examples                []string
}

// settings is what a desc.xml says, of the whole folder or of one of its tests.
type settings struct {
	Name     string     `xml:"grammar-name"`
	Files    string     `xml:"grammar-files"`
	Rule     string     `xml:"entry-point"`
	Inputs   string     `xml:"inputs"`
	Encoding string     `xml:"file-encoding"`
	Tests    []settings `xml:"test"`
}

// pom is what the folder's pom.xml says of its test. It names the grammar where a folder has several.
type pom struct {
	Names []string `xml:"build>plugins>plugin>configuration>grammarName"`
}

func readXML(name string, into any) error {
	text, err := os.ReadFile(name)
	if err != nil {
		return err
	}
	return xml.Unmarshal(text, into)
}

// folders returns those that have a desc.xml.
func folders(root string) (found []string, err error) {
	err = filepath.WalkDir(root, func(name string, _ fs.DirEntry, err error) error {
		if filepath.Base(name) == "desc.xml" && !strings.Contains(name, "_scripts") {
			found = append(found, filepath.Dir(name))
		}
		return err
	})
	return found, err
}

func trialsOf(folder string, skip *regexp.Regexp) (trials []trial, err error) {
	var whole settings
	if err := readXML(filepath.Join(folder, "desc.xml"), &whole); err != nil {
		return nil, err
	}
	var built pom
	_ = readXML(filepath.Join(folder, "pom.xml"), &built) // many folders have none
	tests := whole.Tests
	if len(tests) == 0 {
		tests = []settings{{}}
	}
	for _, test := range tests {
		t := trial{
			grammar: grammarIn(folder, cmp.Or(test.Files, whole.Files), slices.Concat([]string{test.Name, whole.Name}, built.Names)),
			rule:    cmp.Or(test.Rule, whole.Rule), encoding: cmp.Or(test.Encoding, whole.Encoding),
			examples: slices.DeleteFunc(examples(folder, cmp.Or(test.Inputs, whole.Inputs, "examples")), skip.MatchString),
		}
		if !slices.ContainsFunc(trials, func(old trial) bool {
			return old.grammar == t.grammar && old.rule == t.rule && slices.Equal(old.examples, t.examples)
		}) {
			trials = append(trials, t)
		}
	}
	return trials, nil
}

var lexerOnly = regexp.MustCompile(`(?m)^\s*lexer\s+grammar\s`)

// grammarIn returns the file with the parser rules, by the first of the names that fits one.
func grammarIn(folder, listed string, names []string) string {
	all, _ := filepath.Glob(filepath.Join(folder, "*.g4"))
	parsers := slices.DeleteFunc(slices.Clone(all), func(name string) bool {
		text, _ := os.ReadFile(name)
		return lexerOnly.Match(text) || listed != "" && !slices.Contains(strings.Split(listed, ";"), filepath.Base(name))
	})
	for _, name := range names {
		for _, suffix := range []string{"Parser.g4", ".g4"} {
			if file := filepath.Join(folder, strings.TrimSpace(name)+suffix); slices.Contains(parsers, file) {
				return file
			}
		}
	}
	return cmp.Or(append(parsers, all...)...)
}

// examples returns the files under a folder, or those that match a pattern in which ** stands for any folders.
func examples(folder, inputs string) (files []string) {
	root, _, isPattern := strings.Cut(inputs, "*")
	if isPattern {
		root = filepath.Dir(root + "x")
	}
	wanted := regexp.MustCompile("/" + strings.NewReplacer(`\*\*/`, "(.*/)?", `\*`, "[^/]*").Replace(regexp.QuoteMeta(strings.TrimLeft(inputs, "./"))) + "$")
	_ = filepath.WalkDir(filepath.Join(folder, root), func(name string, entry fs.DirEntry, err error) error {
		isResult := slices.Contains([]string{".errors", ".tree", ".trq", ".ipt"}, filepath.Ext(name))
		if err == nil && entry.Type().IsRegular() && !isResult && (!isPattern || wanted.MatchString(filepath.ToSlash(name))) {
			files = append(files, name)
		}
		return nil // a grammar may have no examples
	})
	return files
}

// isInvalid reports whether the suite expects errors of an example.
func isInvalid(example string) bool {
	errors, _ := os.ReadFile(example + ".errors")
	return strings.TrimSpace(string(errors)) != ""
}
