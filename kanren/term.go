package kanren

import (
	"iter"
	"strconv"

	"github.com/trivium-go/trivium/internal/base/term"
)

// Term is a symbol, a number, a string, a list or a variable. Terms are immutable.
// The zero Term is the empty list. Compare terms with [Term.Equal].
type Term term.Term

// Kind says what a [Term] is.
type Kind int

// The kinds of term.
const (
	KindNil    Kind = iota // the empty list
	KindSymbol             // foo
	KindNumber             // 1.50
	KindString             // "foo"
	KindPair               // a list that is not empty, or (a . b)
	KindVar                // a variable
)

// Symbol returns the symbol with the given name.
func Symbol(name string) Term { return Term(term.Sym(name)) }

// String returns a string.
func String(text string) Term { return Term(term.Str(text)) }

// Int returns an integer.
func Int(n int64) Term { return Term(term.Atom(term.Number, strconv.FormatInt(n, 10))) }

// Number returns the number spelled as -?digits(.digits)?([eE][+-]?digits)?, or false
// for any other spelling. A number keeps its spelling: 1 and 1.0 differ.
func Number(spelling string) (Term, bool) {
	if !term.IsNumber(spelling) {
		return Term{}, false
	}
	return Term(term.Atom(term.Number, spelling)), true
}

// Cons returns the pair (car . cdr).
func Cons(car, cdr Term) Term { return Term(term.Cons(term.Term(car), term.Term(cdr))) }

// List returns the list of items.
func List(items ...Term) Term {
	var list Term
	for i := len(items) - 1; i >= 0; i-- {
		list = Cons(items[i], list)
	}
	return list
}

// Kind returns what t is.
func (t Term) Kind() Kind { return min(Kind(term.Term(t).Kind()), KindVar) }

// Text returns a symbol's name, a number's spelling or a string's characters, and "" for other terms.
func (t Term) Text() string {
	if k := t.Kind(); k == KindSymbol || k == KindNumber || k == KindString {
		return term.Term(t).Text()
	}
	return ""
}

// Car returns the first half of a pair, and the empty list for other terms.
func (t Term) Car() Term {
	if t.Kind() != KindPair {
		return Term{}
	}
	return Term(term.Term(t).Car())
}

// Cdr returns the second half of a pair, and the empty list for other terms.
func (t Term) Cdr() Term {
	if t.Kind() != KindPair {
		return Term{}
	}
	return Term(term.Term(t).Cdr())
}

// Items yields the elements of a list. It leaves out a tail after a dot.
func (t Term) Items() iter.Seq[Term] {
	return func(yield func(Term) bool) {
		for rest := t; rest.Kind() == KindPair && yield(rest.Car()); {
			rest = rest.Cdr()
		}
	}
}

// Equal reports whether t and u are the same tree.
func (t Term) Equal(u Term) bool { return term.Equal(term.Term(t), term.Term(u)) }

// String returns t in the notation, on one line.
func (t Term) String() string { return term.Term(t).String() }
