package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/trivium-go/trivium/pcg"
)

const standardInput = "-"

func displayName(name string) string {
	if name == standardInput {
		return "<stdin>"
	}
	return name
}

func orStandardInput(names []string) []string {
	if len(names) == 0 {
		return []string{standardInput}
	}
	return names
}

func (s *shared) withFile(name string, use func(flushing) error) error {
	return withOpened(name, func(file *os.File) error { return use(flushing{file, s.out}) })
}

func withOpened(name string, use func(*os.File) error) error {
	if name == standardInput {
		return use(os.Stdin)
	}
	file, err := os.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	return use(file)
}

// withDocument is withFile for a use that holds the whole file.
func (s *shared) withDocument(name string, use func(flushing) error) error {
	return s.withFile(name, func(file flushing) error {
		garbage.expectDocument(file.left())
		return use(file)
	})
}

// flushing shows the results so far before each wait for input.
type flushing struct {
	file *os.File
	out  *output
}

// Stat and Seek let a reader refuse a file from its size.
func (f flushing) Stat() (fs.FileInfo, error) { return f.file.Stat() }

func (f flushing) Seek(offset int64, whence int) (int64, error) { return f.file.Seek(offset, whence) }

// left returns how much there is to read of a regular file, and otherwise 0.
func (f flushing) left() int64 {
	info, err := f.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return 0
	}
	done, _ := f.Seek(0, io.SeekCurrent)
	return info.Size() - done
}

func (f flushing) Read(p []byte) (int, error) {
	if err := f.out.flush(); err != nil {
		return 0, err
	}
	return f.file.Read(p)
}

// decoding returns what turns a file that is not one document of the grammar into UTF-8, and the input limit.
func (s *shared) decoding() (decode func(io.Reader) io.Reader, limit *pcg.LimitError, err error) {
	opts, err := s.options()
	if err != nil {
		return nil, nil, err
	}
	g, err := pcg.Load("", opts)
	return g.Reader, &pcg.LimitError{Limit: "input", Max: cmp.Or(opts.Limits.Input, defaultInput)}, err
}

func (s *shared) readPlain(name string) (string, error) {
	decode, limit, err := s.decoding()
	if err != nil {
		return "", err
	}
	var text pieces
	err = s.withDocument(name, func(file flushing) error {
		if file.left() > int64(limit.Max) {
			return limit
		}
		if _, err := io.Copy(&text, io.LimitReader(decode(file), int64(limit.Max)+1)); text.size <= limit.Max {
			return err
		}
		return limit
	})
	if err != nil {
		return "", err
	}
	return text.take(), nil
}

// pieces gathers a text. One buffer that grows would leave several times its size behind.
type pieces struct {
	parts []string
	size  int
}

func (p *pieces) Write(data []byte) (int, error) {
	p.parts, p.size = append(p.parts, string(data)), p.size+len(data)
	return len(data), nil
}

// take returns the text and starts another.
func (p *pieces) take() string {
	text := strings.Join(p.parts, "")
	clear(p.parts)
	p.parts, p.size = p.parts[:0], 0
	return text
}

// readLines holds one line at a time.
func (s *shared) readLines(name string, use func(document) error) error {
	decode, limit, err := s.decoding()
	if err != nil {
		return err
	}
	return s.withFile(name, func(file flushing) error {
		var line pieces
		for n, lines := 0, bufio.NewReaderSize(decode(file), 1<<16); ; {
			part, readErr := lines.ReadSlice('\n')
			if _, _ = line.Write(part); line.size > limit.Max+len("\r\n") {
				return limit
			} else if errors.Is(readErr, bufio.ErrBufferFull) {
				continue
			} else if readErr != nil && !errors.Is(readErr, io.EOF) {
				return readErr
			}
			text := strings.TrimSuffix(strings.TrimSuffix(line.take(), "\n"), "\r")
			if err := (document{text, displayName(name), n}).eachLine(use); err != nil || readErr != nil {
				return err
			}
			n++
		}
	})
}

// document is a text, and where it stands.
type document struct {
	text, file  string
	linesBefore int
}

func (s *shared) readDocument(ctx context.Context, g *pcg.Grammar, name string) (d document, err error) {
	d.file = displayName(name)
	err = s.withDocument(name, func(r flushing) (err error) {
		d.text, err = g.ReadText(ctx, r)
		return err
	})
	return d, err
}

// eachLine calls use for each line that is not blank.
func (d document) eachLine(use func(document) error) error {
	if !strings.Contains(strings.TrimSpace(d.text), "\n") {
		d.text = strings.ReplaceAll(d.text, "\r", "\n")
	}
	for line := range strings.Lines(d.text) {
		if strings.TrimSpace(line) != "" {
			if err := use(document{strings.TrimRight(line, "\r\n"), d.file, d.linesBefore}); err != nil {
				return err
			}
		}
		d.linesBefore++
	}
	return nil
}

// documents is the flag of the commands that read one document, or one on each line.
type documents struct {
	Lines bool `help:"Take each line as a document of its own, as in JSON Lines."`
}

// eachParse calls use with each document of a file, and with its one term or the reason why it has none.
func (flag documents) eachParse(ctx context.Context, s *shared, g *pcg.Grammar, name string, use func(document, pcg.Term, error) error) error {
	if flag.Lines {
		return s.readLines(name, parsing(ctx, g, use))
	}
	return s.withDocument(name, func(r flushing) error {
		text, t, err := g.ReadAndParse(ctx, r)
		return use(document{text: text, file: displayName(name)}, t, err)
	})
}

func parsing(ctx context.Context, g *pcg.Grammar, use func(document, pcg.Term, error) error) func(document) error {
	return func(d document) error {
		t, err := g.Parse(ctx, d.text)
		return use(d, t, err)
	}
}

// eachTerm is eachParse for a use that needs the term. It gives an error its place and a hint.
func (flag documents) eachTerm(ctx context.Context, s *shared, g *pcg.Grammar, name string, use func(document, pcg.Term) error) error {
	return flag.eachParse(ctx, s, g, name, func(d document, t pcg.Term, err error) error {
		if err == nil {
			err = use(d, t)
		}
		return s.explain(d, err)
	})
}
