package types

import (
	"errors"
	"fmt"
	"math/big"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v6"
	schemakind "github.com/santhosh-tekuri/jsonschema/v6/kind"
	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/json/jsonterm"
	"github.com/trivium-go/trivium/internal/json/satisfy"
)

// explain turns the rejection of the part of value at base into a mismatch.
func explain(value term.Term, base []string, err error) (m *Mismatch) {
	rejection, ok := errors.AsType[*jsonschema.ValidationError](err)
	if !ok {
		return mismatch(value, follow(value, base), err.Error())
	}
	satisfy.Guard(func() {
		fault := satisfy.Fault(rejection)
		m = mismatch(value, follow(value, slices.Concat(base, fault.InstanceLocation)), describe(fault))
	})
	return m
}

var pointerUnescapes = strings.NewReplacer("~0", "~", "~1", "/")

// explainSchema says why the metaschema rejects the document at location, a part of it that a $ref names, or another file.
func explainSchema(document any, location string, invalid *jsonschema.SchemaValidationError, keys satisfy.Keys) error {
	if rejection, ok := errors.AsType[*jsonschema.ValidationError](invalid.Err); ok {
		keys.Relocate(rejection)
	}
	fragment, inDocument := strings.CutPrefix(invalid.URL, location+"#")
	pointer, err := url.PathUnescape(fragment)
	if !inDocument || err != nil {
		return invalid
	}
	base := strings.Split(pointer, "/")[1:]
	for i, token := range base {
		base[i] = pointerUnescapes.Replace(token)
	}
	return explain(jsonterm.FromAny(document), base, invalid.Err)
}

// follow returns the path to a location, as far as the value has it.
func follow(at term.Term, location []string) (path []int) {
	for _, token := range location {
		index, part, ok := child(at, token)
		if !ok {
			break
		}
		path, at = append(path, index), part
	}
	return path
}

func child(container term.Term, token string) (index int, part term.Term, ok bool) {
	switch kindOf(container) {
	case arrayKind:
		items, _ := container.Cdr().Split()
		if index, err := strconv.Atoi(token); err == nil && 0 <= index && index < len(items) {
			return index, items[index], true
		}
	case objectKind:
		members, _ := container.Cdr().Split()
		for index, member := range slices.Backward(members) { // of two equal keys, the last counts
			if member.Car().Text() == token {
				return index, member.Cdr(), true
			}
		}
	}
	return 0, part, false
}

// describe adds why each branch failed, for a keyword such as anyOf.
func describe(fault *jsonschema.ValidationError) string {
	const few = 3
	text := reason(fault)
	var reasons []string
	for _, cause := range fault.Causes[:min(len(fault.Causes), few)] {
		reasons = append(reasons, reason(satisfy.Fault(cause)))
	}
	if len(reasons) > 0 {
		text += ": " + strings.Join(reasons, "; or ")
	}
	return text
}

func reason(fault *jsonschema.ValidationError) string {
	switch k := fault.ErrorKind.(type) {
	case *schemakind.AdditionalProperties:
		slices.Sort(k.Properties) // they come in the order of a map
	case *schemakind.Minimum:
		return outOfRange("minimum", k.Got, "at least", k.Want)
	case *schemakind.Maximum:
		return outOfRange("maximum", k.Got, "at most", k.Want)
	case *schemakind.ExclusiveMinimum:
		return outOfRange("exclusiveMinimum", k.Got, "more than", k.Want)
	case *schemakind.ExclusiveMaximum:
		return outOfRange("exclusiveMaximum", k.Got, "less than", k.Want)
	}
	return fault.ErrorKind.LocalizedString(message.NewPrinter(language.English))
}

// outOfRange keeps the digits that the validator's own words would round away.
func outOfRange(keyword string, got *big.Rat, relation string, want *big.Rat) string {
	const precision, digits = 256, 40
	spell := func(n *big.Rat) string { return new(big.Float).SetPrec(precision).SetRat(n).Text('g', digits) }
	return fmt.Sprintf("%s: got %s, want %s %s", keyword, spell(got), relation, spell(want))
}
