package types

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/json/jsonterm"
	"github.com/trivium-go/trivium/pcg"
)

// Inference merges samples into one type, of which each is a member. The zero value is ready to use.
// It takes time linear in the samples, and keeps none of them.
type Inference struct {
	// Maps gives (Object (Pair k v)) and Num in place of records and Int. Set it before the first sample.
	Maps bool
	root shape
}

// Infer returns the type of the samples, with records for objects.
func Infer(samples ...pcg.Term) (Type, error) {
	var in Inference
	for _, sample := range samples {
		if err := in.Add(sample); err != nil {
			return Type{}, err
		}
	}
	return in.Type(), nil
}

// shape is all that has been seen in one place.
type shape struct {
	seen  uint16
	kinds []kind // in order of first appearance
	// long is set by an integer beyond int64, and rounded by a number that float64 does not give back.
	long, rounded bool
	element       *shape
	objects       int64
	// slots holds a record's fields, or a map's values for each type of key.
	slots []*slot
	byKey map[key]int
}

type slot struct {
	shape
	key term.Term
	// count is how many objects had the key, and last is the latest of them.
	count, last int64
}

// Add takes in one more sample. It fails only for a term that is no JSON value.
func (in *Inference) Add(sample pcg.Term) error {
	return jsonterm.Attempt(func() { in.add(&in.root, term.Term(sample), 0) })
}

func notAValue(t term.Term) { budget.Abort(fmt.Errorf("%s is not a JSON value", t.Brief())) }

func (in *Inference) add(s *shape, value term.Term, depth int) {
	k := kindOf(value)
	if s.seen&(1<<k) == 0 {
		if k == anyKind {
			notAValue(value)
		}
		s.seen, s.kinds = s.seen|1<<k, append(s.kinds, k)
	}
	switch k {
	case intKind, numKind:
		s.measure(value.Text(), k)
	case arrayKind:
		if s.element == nil {
			s.element = &shape{}
		}
		for depth, rest := jsonterm.Deeper(depth), value.Cdr(); rest.Kind() == term.Pair; rest = rest.Cdr() {
			in.add(s.element, rest.Car(), depth)
		}
	case objectKind:
		s.objects++
		in.addMembers(s, value.Cdr(), jsonterm.Deeper(depth))
	}
}

func (s *shape) measure(number string, k kind) {
	const safeDigits, safeFloatDigits = 18, 15
	if k == intKind && !s.long && len(number) > safeDigits {
		_, err := strconv.ParseInt(number, 10, 64)
		s.long = err != nil
	}
	if !s.rounded && (len(number) > safeFloatDigits || k == numKind && hasExponent(number)) {
		s.rounded = !survivesFloat64(number)
	}
}

func hasExponent(number string) bool {
	return strings.IndexByte(number, 'e') >= 0 || strings.IndexByte(number, 'E') >= 0
}

func (in *Inference) addMembers(s *shape, members term.Term, depth int) {
	for next := 0; members.Kind() == term.Pair; members, next = members.Cdr(), next+1 {
		member := members.Car()
		if member.Kind() != term.Pair || member.Car().Kind() == term.Pair || !member.Car().Ground() || member.Car().Kind() == term.Nil {
			notAValue(member)
		}
		name := member.Car()
		if in.Maps {
			name, next = in.widened(kindOf(name)).term(), 0
		}
		if next >= len(s.slots) || !term.Same(s.slots[next].key, name) {
			next = s.find(name)
		}
		slot := s.slots[next]
		if slot.last != s.objects {
			slot.count, slot.last = slot.count+1, s.objects
		}
		in.add(&slot.shape, member.Cdr(), depth)
	}
}

func (s *shape) find(name term.Term) int {
	i, known := s.byKey[keyOf(name)]
	if !known {
		if s.byKey == nil {
			s.byKey = map[key]int{}
		}
		name = term.Atom(name.Kind(), strings.Clone(name.Text())) // lets go of the sample's text
		i, s.slots = len(s.slots), append(s.slots, &slot{key: name})
		s.byKey[keyOf(name)] = i
	}
	return i
}

func (in *Inference) widened(k kind) kind {
	if k == intKind && in.Maps {
		return numKind
	}
	return k
}

// Type returns the type of the samples so far. Where nothing was seen, as in an empty array, it has Any,
// or with Maps a variable.
func (in *Inference) Type() Type {
	w := speller{Inference: in, needs: map[term.ID]precision{}}
	root := read(union(w.members(&in.root)), 0)
	if len(w.needs) > 0 {
		w.mark(root)
	}
	return Type{root}
}

func (w *speller) mark(n *node) {
	n.precision = w.needs[n.written.ID()]
	for _, part := range n.parts {
		w.mark(part)
	}
	for _, f := range n.fields {
		w.mark(f.node)
	}
}

type speller struct {
	*Inference
	variables int
	// needs holds the symbols, each a copy of its own, that stand for numbers which float64 is not enough for.
	needs map[term.ID]precision
}

func union(members []term.Term) term.Term {
	if len(members) == 1 {
		return members[0]
	}
	return term.Cons(unionKind.term(), term.List(members...))
}

func (w *speller) members(s *shape) (members []term.Term) {
	var done []kind
	for _, k := range s.kinds {
		if k = w.widened(k); k == intKind && slices.Contains(s.kinds, numKind) {
			k = numKind
		}
		if !slices.Contains(done, k) {
			done, members = append(done, k), append(members, w.member(s, k))
		}
	}
	switch {
	case len(members) > 0:
		return members
	case w.Maps:
		w.variables++
		return []term.Term{term.Named("_." + strconv.Itoa(w.variables-1))}
	}
	return []term.Term{anyKind.term()}
}

func (w *speller) needing(p precision, k kind) term.Term {
	own := term.Sym(strings.Clone(kindNames[k]))
	w.needs[own.ID()] = p
	return own
}

func (w *speller) member(s *shape, k kind) term.Term {
	var parts []term.Term
	switch {
	case k == intKind && s.long || k == numKind && (s.long || s.rounded):
		return w.needing(allDigits, k)
	case k == intKind && s.rounded:
		return w.needing(int64Precision, k)
	case k < arrayKind:
		return k.term()
	case k == arrayKind:
		return term.List(k.term(), union(w.members(s.element)))
	case w.Maps:
		slots := s.slots
		if len(slots) == 0 {
			slots = []*slot{{key: strKind.term()}}
		}
		for _, slot := range slots {
			for _, value := range w.members(&slot.shape) {
				parts = append(parts, term.List(pairKind.term(), slot.key, value))
			}
		}
		return term.List(k.term(), union(parts))
	}
	for _, slot := range s.slots {
		f := term.List(slot.key, union(w.members(&slot.shape)))
		if slot.count < s.objects {
			f = term.Cons(term.Sym("Optional"), f)
		}
		parts = append(parts, f)
	}
	return term.Cons(recordKind.term(), term.List(parts...))
}
