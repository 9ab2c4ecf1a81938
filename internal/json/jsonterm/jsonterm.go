// Package jsonterm converts between the terms of the JSON grammar and Go values.
package jsonterm

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/kanren"
)

// Term is a JSON value.
type Term = term.Term

// The symbols of JSON terms.
var (
	Null      = term.Sym("null")
	True      = term.Sym("true")
	False     = term.Sym("false")
	arrayTag  = term.Sym("arr")
	objectTag = term.Sym("obj")
)

// Array returns (arr items...).
func Array(items ...Term) Term { return term.Cons(arrayTag, term.List(items...)) }

// Object returns (obj members...).
func Object(members ...Term) Term { return term.Cons(objectTag, term.List(members...)) }

// Member returns (key . value).
func Member(key string, value Term) Term { return term.Cons(term.Str(key), value) }

// Bool returns true or false.
func Bool(b bool) Term {
	if b {
		return True
	}
	return False
}

// Attempt runs f, and returns what stopped it as the error that users see.
func Attempt(f func()) error {
	err := budget.Shield(f)
	if limit, ok := errors.AsType[*budget.Exceeded](err); ok {
		cause, _ := strings.CutSuffix(err.Error(), limit.Error())
		if cause != "" {
			return fmt.Errorf("%s%w", cause, (*kanren.LimitError)(limit))
		}
		return (*kanren.LimitError)(limit)
	}
	return err
}

// AttemptWith is Attempt for work that makes choices. A property-testing library may end a test by a panic in choose, so that passes.
func AttemptWith(choose func(n int) int, f func(choose func(n int) int)) error {
	choosing := false
	return Attempt(func() {
		budget.Passing(&choosing, func() {
			f(func(n int) int {
				choosing = true
				chosen := choose(n)
				choosing = false
				return chosen
			})
		})
	})
}

// Deeper stops the run if a value nests past the default limit.
func Deeper(depth int) int {
	budget.Check("nesting", depth, budget.DefaultNesting)
	return depth + 1
}

// ToAny returns t as encoding/json would decode it with UseNumber. It stops the run at a part
// that is not JSON, or that nests more than so many levels.
func ToAny(t Term, levels int) any { return toAny(t, 0, levels) }

func toAny(t Term, depth, levels int) any {
	budget.Check("nesting", depth, levels)
	items, tail := t.Split()
	switch {
	case t.Kind() == term.String:
		return t.Text()
	case t.Kind() == term.Number:
		return json.Number(t.Text())
	case term.Same(t, Null):
		return nil
	case term.Same(t, True) || term.Same(t, False):
		return term.Same(t, True)
	case t.Tagged("arr") && tail.Kind() == term.Nil:
		array := make([]any, len(items)-1)
		for i, item := range items[1:] {
			array[i] = toAny(item, depth+1, levels)
		}
		return array
	case t.Tagged("obj") && tail.Kind() == term.Nil:
		object := make(map[string]any, len(items)-1)
		for _, member := range items[1:] {
			if member.Kind() != term.Pair || member.Car().Kind() != term.String {
				budget.Abort(fmt.Errorf("%s is not a member of a JSON object", member.Brief()))
			}
			object[member.Car().Text()] = toAny(member.Cdr(), depth+1, levels)
		}
		return object
	}
	budget.Abort(fmt.Errorf("%s is not a JSON value", t.Brief()))
	return nil
}

// FromAny returns the term of a Go value, as encoding/json would encode it. It stops the run if there is none.
func FromAny(value any) Term { return fromAny(value, 0) }

func fromAny(value any, depth int) Term {
	switch v := value.(type) {
	case nil:
		return Null
	case bool:
		return Bool(v)
	case string:
		if !utf8.ValidString(v) {
			budget.Abort(fmt.Errorf("%q is not valid UTF-8", v))
		}
		return term.Str(v)
	case json.Number:
		if !json.Valid([]byte(v)) || !term.IsNumber(string(v)) {
			budget.Abort(fmt.Errorf("%q is not a JSON number", v))
		}
		return term.Atom(term.Number, string(v))
	case []any:
		items := make([]Term, len(v))
		for i, item := range v {
			items[i] = fromAny(item, Deeper(depth))
		}
		return Array(items...)
	case map[string]any:
		var members []Term
		for _, key := range slices.Sorted(maps.Keys(v)) {
			members = append(members, term.Cons(fromAny(key, depth), fromAny(v[key], Deeper(depth))))
		}
		return Object(members...)
	}
	return fromAny(plain(value), depth)
}

// plain returns what a value of any other type decodes to once it is encoded.
func plain(value any) (decoded any) {
	text, err := json.Marshal(value)
	if err == nil {
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.UseNumber()
		err = decoder.Decode(&decoded)
	}
	if err != nil {
		budget.Abort(err)
	}
	return decoded
}

// MaxDigits bounds the numbers that a validator is asked to expand to all their digits.
const MaxDigits = 10_000

// Checkable reports whether every number in a decoded value is small enough for exact arithmetic.
func Checkable(value any) bool {
	switch v := value.(type) {
	case json.Number:
		_, exponent, _ := strings.Cut(strings.ToLower(string(v)), "e")
		n, _ := strconv.Atoi(exponent) // saturates
		return -MaxDigits <= n && n <= MaxDigits && len(v) <= MaxDigits
	case []any:
		return !slices.ContainsFunc(v, func(item any) bool { return !Checkable(item) })
	case map[string]any:
		for _, item := range v {
			if !Checkable(item) {
				return false
			}
		}
	}
	return true
}
