// Package antlr reads ANTLR 4 grammars as statements of the notation, and a lexer.
//
// The lexer rules become a [lexer.Lexer] (tokens.go), which takes the place of "skip". Each alternative of a parser rule
// becomes a clause whose term is a generic tree (tree.go). So
//
//	e : e '*' e  # Times
//	  | INT      # Number ;
//
// is read as
//
//	e[(Times $p1 $p2 $p3)] <=> e[$p1] '*'[$p2] e[$p3]@3;     at level 2
//	e[(Number $p1)]        <=> INT[$p1];
//
// where e@3 is e without the operators below that level. The clauses are ambiguous as ANTLR's own are. In a file with a
// lexer, a text has the first of its terms alone, which is the one that ANTLR picks.
package antlr

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// Options says how to read a grammar.
type Options struct {
	// Open returns a file beside the grammar's own. It is nil if there are no files.
	Open func(name string) (*source.File, error)
	// AssumePredicates takes each predicate to hold, and does without a host class.
	AssumePredicates bool
}

// Read returns the grammar in a file, and what its user should know of it.
func Read(file *source.File, opts Options) (statements []*syntax.Statement, notes []source.Error) {
	l := &loader{Options: opts, loaded: map[string]bool{}}
	root := l.withImports(read(file))
	vocabulary := l.vocabulary(root)
	notes = append(l.checkHostCode(), l.unknownOptions()...)
	t := newTree(root, newTokens(vocabulary))
	return t.statements, append(notes, t.notes...)
}

// loader gathers the files of a grammar.
type loader struct {
	Options
	loaded map[string]bool
	files  []*grammar
}

func (l *loader) open(name named, others ...string) *grammar {
	if l.Open == nil {
		name.at.Refuse("cannot read %s.g4: the grammar was not loaded from a file", source.Visible(name.name))
	}
	file, err := l.Open(name.name + ".g4")
	for i := 0; i < len(others) && errors.Is(err, fs.ErrNotExist); i++ {
		if other, failure := l.Open(others[i] + ".g4"); failure == nil {
			file, err = other, nil
		}
	}
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		err = failed.Err
	}
	if err != nil {
		name.at.Refuse("cannot read %s.g4, which should be beside this file: %v", source.Visible(name.name), err)
	}
	return read(file)
}

// withImports adds the rules of the grammars that one imports. The first rule of a name hides the later ones.
func (l *loader) withImports(g *grammar) *grammar {
	l.loaded[g.name], l.files = true, append(l.files, g)
	defined := map[string]bool{}
	for _, r := range g.rules {
		switch {
		case defined[r.name]:
			r.at.Refuse("%s is already defined", r.name)
		case g.kind == "parser" && isToken(r.name):
			r.at.Refuse("%s starts with a capital, so it is a lexer rule, and a parser grammar can have none", r.name)
		case g.kind == "lexer" && !isToken(r.name):
			r.at.Refuse("%s starts in lower case, so it is a parser rule, and a lexer grammar can have none", r.name)
		}
		defined[r.name] = true
	}
	for _, name := range g.imports {
		if l.loaded[name.name] {
			continue
		}
		l.loaded[name.name] = true
		imported := l.withImports(l.open(name))
		g.tokens = append(g.tokens, imported.tokens...)
		for _, r := range imported.rules {
			if !defined[r.name] {
				defined[r.name], g.rules = true, append(g.rules, r)
			}
		}
	}
	return g
}

// vocabulary returns the grammar that has the lexer rules.
func (l *loader) vocabulary(root *grammar) *grammar {
	if root.kind != "parser" {
		return root
	}
	name := cmp.Or(root.options["tokenVocab"], named{strings.TrimSuffix(root.name, "Parser") + "Lexer", root.at})
	// ANTLR calls the lexer of a combined grammar so.
	return l.withImports(l.open(name, strings.TrimSuffix(name.name, "Lexer")))
}

// checkHostCode refuses what decides a parse and cannot be run here, and notes what is left out.
func (l *loader) checkHostCode() (notes []source.Error) {
	var actions, lexerActions, predicates, classes []source.Pos
	for _, g := range l.files {
		actions, lexerActions, predicates = append(actions, g.actions...), append(lexerActions, g.lexerActions...), append(predicates, g.predicates...)
		if class, ok := g.options["superClass"]; ok {
			classes = append(classes, class.at)
		}
	}
	const hint = "; --assume-predicates loads the grammar as if each predicate held"
	switch {
	case l.AssumePredicates:
	case len(predicates) > 0:
		predicates[0].Refuse("this predicate is code of a host language, which cannot run here" + hint)
	case len(classes) > 0:
		classes[0].Refuse("this host class may change how texts are read, and cannot run here" + hint + " and there were no class")
	}
	note := func(places []source.Pos, what, outcome string) {
		if len(places) > 1 {
			what += fmt.Sprintf(" and %d more are", len(places)-1)
		} else {
			what += " is"
		}
		if len(places) > 0 {
			notes = append(notes, source.Error{Pos: places[0], Message: "this " + what + " " + outcome})
		}
	}
	note(actions, "action", "ignored")
	note(lexerActions, "action of a lexer rule", "ignored, so the tokens may not be those that ANTLR cuts")
	note(predicates, "predicate", "assumed to hold")
	note(classes, "host class", "ignored")
	return notes
}

var knownOptions = []string{"accessLevel", "caseInsensitive", "contextSuperClass", "exportMacro", "language", "superClass", "TokenLabelType", "tokenVocab"}

func (l *loader) unknownOptions() (notes []source.Error) {
	for _, g := range l.files {
		for _, name := range slices.Sorted(maps.Keys(g.options)) {
			if !slices.Contains(knownOptions, name) {
				notes = append(notes, source.Error{Pos: g.options[name].at, Message: "this option is unknown, and is ignored" + source.Suggest(name, knownOptions)})
			}
		}
	}
	return notes
}
