package syntax

import (
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
)

// ReadTerm reads a file that holds one term. It may nest to any depth.
func ReadTerm(file *source.File) Term {
	r := newReader(file, false)
	t := r.term()
	if r.space(); r.at < len(r.text) {
		r.expected(source.EndOfInput)
	}
	return t
}

// term = atom | "(" term* ")" | "(" term+ "." term ")"
//
// It keeps its own stack, because a long sum is a deeply nested term.
func (r *reader) term() Term {
	type list struct {
		start  int // in items
		dotted bool
	}
	var open []list
	var items []Term
	for {
		var done Term
		r.space()
		switch top := len(open) - 1; {
		case r.touching("("):
			if open = append(open, list{start: len(items)}); r.grammar && len(open) > MaxDepth {
				r.tooDeep()
			}
			continue
		case top >= 0 && !open[top].dotted && r.touching(")"):
			done = term.List(items[open[top].start:]...)
			items, open = items[:open[top].start], open[:top]
		case top >= 0 && !open[top].dotted && len(items) > open[top].start && r.dot():
			open[top].dotted = true
			continue
		default:
			done = r.atom(top >= 0)
		}
		for top := len(open) - 1; top >= 0 && open[top].dotted; top-- {
			r.expect(")")
			done = term.Improper(items[open[top].start:], done)
			items, open = items[:open[top].start], open[:top]
		}
		if len(open) == 0 {
			return done
		}
		items = append(items, done)
	}
}

func (r *reader) dot() bool {
	start := r.at
	if r.touching(".") && (r.peek() < 0 || term.EndsSymbol(r.peek())) {
		return true
	}
	r.at = start
	return false
}

func (r *reader) atom(inList bool) Term {
	switch r.peek() {
	case '"':
		return term.Str(r.quoted('"'))
	case '|':
		return term.Sym(r.quoted('|'))
	case '$':
		return r.variable()
	}
	start := r.at
	text := r.takeWhile(func(c rune) bool { return !term.EndsSymbol(c) })
	// In nested<'a> the angle bracket closes the parameters, as it does after any name.
	if bare := strings.TrimRight(text, ">"); r.angles > 0 && !inList {
		if last, _ := utf8.DecodeLastRuneInString(bare); inName(last) && last != '-' {
			text, r.at = bare, start+len(bare)
		}
	}
	switch {
	case text == "" || text == ".":
		if r.at = start; inList {
			r.expected(`a term or ")"`)
		}
		r.expected("a term")
	case term.IsNumber(text):
		return term.Atom(term.Number, text)
	case term.IsAnswerVar(text):
		return term.Named(text)
	}
	return term.Sym(text)
}

// variable = "$" word "..."?
func (r *reader) variable() Term {
	start := r.space().Offset
	if !r.touching("$") || r.word() == "" {
		r.expected("a variable such as $x")
	}
	r.mention(start, r.text[start:r.at], Variable)
	r.touching("...")
	return term.Named(r.text[start:r.at])
}

// arguments = ("[" term* "]")?, touching the name before it
func (r *reader) arguments() []Term {
	if !r.touching("[") {
		return nil
	}
	angles := r.angles
	r.angles = 0
	var args []Term
	for !r.accept("]") {
		if c := r.peek(); c == ',' {
			r.failAt(r.at, "arguments are separated by spaces, not commas")
		} else if c < 0 || c != '(' && c != '"' && term.EndsSymbol(c) {
			r.expected(`a term or "]"`)
		}
		args = append(args, r.term())
	}
	r.angles = angles
	return args
}

// PathOffset follows a path of indices into the term in a file. It returns where that element starts, or where its list ends.
func PathOffset(file *source.File, path ...int) int {
	r := newReader(file, false)
	for _, i := range path {
		for r.accept("("); i > 0 && !r.sees(")") && !r.dot(); i-- {
			r.term()
		}
		r.space()
		r.dot()
	}
	return r.space().Offset
}
