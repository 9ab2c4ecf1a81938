package main

import (
	"cmp"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/pcg"
)

// fileList is the flag of the commands that take many files and folders.
type fileList struct {
	Ext []string `placeholder:"ENDING" help:"The endings of the files to take from a folder (the name of the grammar, and of each extension)."`
}

// languageOf returns the usual ending of the files of a grammar or an extension, without its dot.
func languageOf(grammar string) string {
	name := filepath.Base(cmp.Or(grammar, "json"))
	if stem, isANTLR := strings.CutSuffix(name, ".g4"); isANTLR {
		return strings.ToLower(strings.TrimSuffix(stem, "Parser"))
	}
	return strings.TrimSuffix(name, filepath.Ext(name))
}

func (l fileList) endings(s *shared) (endings []string) {
	names := l.Ext
	if names == nil {
		for _, name := range append([]string{s.Grammar}, s.With...) {
			names = append(names, languageOf(name))
		}
	}
	for _, name := range names {
		endings = append(endings, "."+strings.TrimPrefix(name, "."))
	}
	return endings
}

// files yields each file once, and the errors of the walk. In a folder it passes over links and hidden folders.
func (l fileList) files(s *shared, names []string) iter.Seq2[string, error] {
	endings, seen := l.endings(s), map[string]bool{}
	return func(yield func(string, error) bool) {
		more := true
		give := func(name string, err error) {
			if target, _ := filepath.EvalSymlinks(name); err == nil && target != "" {
				if target, _ = filepath.Abs(target); seen[target] {
					return
				}
				seen[target] = true
			}
			more = more && yield(name, err)
		}
		for _, name := range orStandardInput(names) {
			if info, err := os.Stat(name); name == standardInput || err != nil || !info.IsDir() {
				give(name, nil)
				continue
			}
			count := 0
			_ = filepath.WalkDir(name+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
				switch path = filepath.Clean(path); {
				case !more:
					return fs.SkipAll
				case err != nil:
					give(path, err)
				case entry.IsDir() && strings.HasPrefix(entry.Name(), ".") && path != filepath.Clean(name):
					return fs.SkipDir
				case entry.Type().IsRegular() && slices.ContainsFunc(endings, func(e string) bool { return strings.HasSuffix(path, e) }):
					count++
					give(path, nil)
				}
				return nil
			})
			if count == 0 && more {
				give(name, fmt.Errorf("no file in %s ends in %s; --ext names other endings", name, strings.Join(endings, " or ")))
			}
		}
	}
}

// fileResult is what the work on one file has to say.
type fileResult struct {
	document
	// output goes to standard output as it is, and remarks to standard error.
	output  string
	remarks []string
	// hit means that the file has a match, or a change.
	hit bool
	err error
}

func (o fileResult) warn() {
	for _, text := range o.remarks {
		remark(yellow, "%s", text)
	}
}

// remarkAt returns a message at the first of some spans, if there are any. Its %s says how many more there are.
func (d document) remarkAt(spans []pcg.Span, message string) []string {
	if len(spans) == 0 {
		return nil
	}
	at, more := pcg.PositionAt(d.text, spans[0].Start), ""
	if at.File, at.Line = d.file, at.Line+d.linesBefore; len(spans) > 1 {
		more = fmt.Sprintf(" and %d more", len(spans)-1)
	}
	return []string{at.String() + ": " + strings.Replace(message, "%s", more, 1)}
}

// eachFile works on files in parallel, and shows their outcomes in order. It reports each
// error and goes on. It returns how many files were hit, and an error that has the worst status.
func (s *shared) eachFile(files iter.Seq2[string, error], work func(name string) fileResult) (hits int, err error) {
	// ahead lets the others go on while one large file is read.
	const ahead = 16
	workers := runtime.GOMAXPROCS(0)
	queue, slots, stop := make(chan chan fileResult, ahead*workers), make(chan struct{}, workers), make(chan struct{})
	defer close(stop)
	go func() {
		defer close(queue)
		count := 0
		for name, err := range files {
			if count++; count == 2 {
				garbage.expectMany()
			}
			result := make(chan fileResult, 1)
			select {
			case queue <- result:
			case <-stop:
				return
			}
			slots <- struct{}{}
			go func() {
				o := fileResult{err: err}
				if failure := safely(func() error {
					if err == nil {
						o = work(name)
					}
					return nil
				}); failure != nil {
					o.err = fmt.Errorf("%s: %w", name, failure)
				}
				<-slots
				o.file = displayName(name)
				result <- o
			}()
		}
	}()
	worst := done
	for result := range queue {
		o := <-result
		if err := s.out.exactly(o.output); err != nil {
			return hits, err
		}
		if len(o.remarks) > 0 || o.err != nil {
			_ = s.out.flush()
		}
		o.warn()
		if o.err != nil {
			worst = max(worst, s.report(s.explain(o.document, o.err)))
		} else if o.hit {
			hits++
		}
		if is[*pcg.GrammarError](o.err) { // it would be the same for each file
			break
		}
	}
	if worst != done {
		return hits, exit{status: worst}
	}
	return hits, nil
}

// withInput is withDocument for a worker, which must not touch the output.
func withInput[T any](name string, use func(*os.File) (T, error)) (result T, err error) {
	err = withOpened(name, func(file *os.File) (err error) {
		garbage.expectDocument(flushing{file: file}.left())
		result, err = use(file)
		return err
	})
	return result, err
}
