package main

import (
	"cmp"
	"io/fs"
	"os"
	"strings"

	"github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/pcg"
)

// shared is the flags of every command.
type shared struct {
	out *output

	Grammar  string   `short:"g" placeholder:"GRAMMAR" help:"A .pcg, .abnf or .g4 file, or a built-in name: json (the default), toml, lua or go."`
	Rule     string   `placeholder:"NAME" help:"The rule to start from."`
	With     []string `placeholder:"EXTENSION" help:"Extensions to apply, each a name or a .pcg file."`
	Engine   string   `enum:"auto,relational" default:"auto" help:"auto, or relational for the slow engine that is the definition."`
	Raw      bool     `help:"Leave line ends as they are."`
	Encoding string   `placeholder:"NAME" help:"The input's legacy encoding, such as windows-1252."`

	AssumePredicates bool `help:"Load an ANTLR grammar as if each predicate held."`

	MaxInput     uint `group:"Limits" placeholder:"BYTES" help:"Input held at once (1 GiB)."`
	MaxNesting   uint `group:"Limits" placeholder:"LEVELS" help:"Levels of brackets (100,000)."`
	MaxSteps     uint `group:"Limits" placeholder:"STEPS" help:"Work (30 million, and 200 for each byte)."`
	MaxChart     uint `group:"Limits" placeholder:"ITEMS" help:"Items in a chart (20 million)."`
	MaxOutput    uint `group:"Limits" placeholder:"BYTES" help:"Size of one text (1 GiB)."`
	MaxExpansion uint `group:"Limits" placeholder:"ITEMS" help:"Items that a grammar expands to (a million)."`
}

// size keeps a flag far from overflow.
func size(n uint) int { return int(min(n, ^uint(0)>>3)) }

func (s *shared) options() (pcg.Options, error) {
	opts := pcg.Options{Library: grammars.Library(), Relational: s.Engine == "relational", Raw: s.Raw, AssumePredicates: s.AssumePredicates, Limits: pcg.Limits{
		Input: size(s.MaxInput), Nesting: size(s.MaxNesting), Steps: size(s.MaxSteps),
		Chart: size(s.MaxChart), Output: size(s.MaxOutput), Expansion: size(s.MaxExpansion),
	}}
	var err error
	opts.Encoding, opts.Encoder, err = conversions(s.Encoding)
	return opts, err
}

const defaultInput = 1 << 30

// sets reports whether a limit is the one that a flag sets, and not a fixed one of the same name.
func (s *shared) sets(limit *pcg.LimitError) bool {
	switch limit.Limit {
	case "nesting":
		return limit.Max == cmp.Or(size(s.MaxNesting), 100_000)
	case "expansion":
		return limit.Max == cmp.Or(size(s.MaxExpansion), 1_000_000)
	}
	return limit.Limit != "digits" && limit.Limit != "pattern"
}

func isPath(name string) bool { return strings.ContainsAny(name, `./\`) }

// isGrammarFile reports whether the name after -g is that of a file, and not of a built-in grammar.
func isGrammarFile(name string) bool {
	info, err := os.Stat(name)
	return isPath(name) || err == nil && !info.IsDir() && name != "json"
}

// isJSON reports whether the grammar is the built-in one.
func (s *shared) isJSON() bool { return s.Grammar == "" || s.Grammar == "json" }

// load returns the grammar of -g, as the other flags have it.
func (s *shared) load() (*pcg.Grammar, error) {
	g, err := s.open(cmp.Or(s.Grammar, "json"))
	if err != nil {
		return nil, err
	}
	return s.adjust(g)
}

func (s *shared) open(name string) (*pcg.Grammar, error) {
	opts, err := s.options()
	if err != nil {
		return nil, err
	}
	if name == standardInput {
		text, err := s.readPlain(name)
		if opts.Name = displayName(name); err != nil {
			return nil, err
		}
		return pcg.Load(text, opts)
	}
	if info, _ := os.Stat(name); isGrammarFile(name) {
		g, failure := pcg.LoadFile(name, opts)
		if failure == nil {
			s.tellNotes(g)
		}
		// The file may be the program under test, as ./lua is.
		if _, missing := fs.Stat(opts.Library, name+".pcg"); failure == nil || isPath(name) || missing != nil || info.Mode()&0o100 == 0 {
			return g, failure
		}
	}
	return pcg.LoadLibrary(name, opts)
}

// tellNotes takes --rule into account, since a note may be about the start rule. adjust reports a wrong name.
func (s *shared) tellNotes(g *pcg.Grammar) {
	if s.Rule != "" {
		if started, err := g.Rule(s.Rule); err == nil {
			g = started
		}
	}
	for _, note := range g.Notes() {
		remark(yellow, "%s: note: %s", note.Position, note.Message)
	}
}

func (s *shared) adjust(g *pcg.Grammar) (*pcg.Grammar, error) {
	var err error
	for _, name := range s.With {
		if isPath(name) {
			g, err = g.ExtendFile(name)
		} else {
			g, err = g.With(name)
		}
		if err != nil {
			return nil, err
		}
	}
	if s.Rule != "" {
		return g.Rule(s.Rule)
	}
	return g, nil
}
