package json

import (
	"context"
	"fmt"
	"iter"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/types"
)

// Enumerate yields each value of a type once, with its shortest text, the smallest first. It ends if
// there are no more, or none within maxSize bytes if that is not 0. g is [Grammar] with any extensions.
// A record's keys keep the order of the type. An error ends the sequence.
func Enumerate(ctx context.Context, g *pcg.Grammar, t types.Type, maxSize int) iter.Seq2[pcg.Sample, error] {
	return func(yield func(pcg.Sample, error) bool) {
		w := &ruleWriter{json: prefix(g)}
		start := w.rule(term.Term(t.Term()))
		typed, err := g.Append("type", w.text.String())
		if err == nil {
			typed, err = typed.Rule(start)
		}
		if err != nil {
			yield(pcg.Sample{}, err)
			return
		}
		seen := map[string]bool{}
		for sample, err := range typed.Enumerate(ctx, pcg.GenerateOptions{MaxSize: maxSize}) {
			if value := sample.Term.String(); err != nil || !seen[value] {
				if seen[value] = true; !yield(sample, err) {
					return
				}
			}
		}
	}
}

// ruleWriter turns a type into rules that match the texts of its values alone.
type ruleWriter struct {
	json  string
	text  strings.Builder
	rules int
}

func (w *ruleWriter) name() string {
	w.rules++
	return fmt.Sprint("of-type-", w.rules)
}

// clause writes one clause, in which @ stands before each of JSON's rules.
func (w *ruleWriter) clause(name, format string, args ...any) {
	fmt.Fprintf(&w.text, name+strings.ReplaceAll(format, "@", w.json)+";\n", args...)
}

func (w *ruleWriter) rule(t term.Term) string {
	name := w.name()
	w.clauses(name, "value", t)
	return name
}

// clauses adds those for a type to a rule. A scalar is read by base, which is value or key.
func (w *ruleWriter) clauses(name, base string, t term.Term) {
	parts, _ := t.Split()
	switch {
	case t.Kind() == term.Name || t.IsSym("Any"):
		w.clause(name, "[$v] <=> @%s[$v]", base)
	case t.IsSym("Unit") && base == "value":
		w.clause(name, `[null] <=> "null"`)
	case t.IsSym("Bool") && base == "value":
		w.clause(name, `[true] <=> "true"`)
		w.clause(name, `[false] <=> "false"`)
	case t.IsSym("Int"):
		w.clause(name, `[$v] <=> &@%s[$v] $s:("-"? @whole) { numeral[$v $s] }`, base)
	case len(parts) == 0:
		w.clause(name, "[$v] <=> { @scalar[$v %v] } @%s[$v]", t, base)
	case t.Tagged("Union"):
		for _, member := range parts[1:] {
			w.clauses(name, base, member)
		}
	case t.Tagged("Pair"):
		key := w.name()
		w.clauses(key, "key", parts[1])
		w.clause(name, `[($k . $v)] <=> %s[$k] ":" %s[$v]`, key, w.rule(parts[2]))
	case base == "key":
		w.clause(name, "[()] <=> %s[()]", name) // matches nothing
	case t.Tagged("Array"):
		w.clause(name, `[(arr . $vs)] <=> @block<"[", %s, "]">[$vs]`, w.rule(parts[1]))
	case t.Tagged("Object") && parts[1].Kind() == term.Name:
		w.clause(name, `[(obj . $ms)] <=> @block<"{", @member, "}">[$ms]`)
	case t.Tagged("Object"):
		w.clause(name, `[(obj . $ms)] <=> %s @block<"{", %s, "}">[$ms]`, w.writableKeys(parts[1]), w.rule(parts[1]))
	default:
		w.clause(name, `[(obj . $ms)] <=> "{" %s[first $ms] "}"`, w.fields(parts[1:]))
	}
}

// writableKeys returns an action that fails if the grammar has no keys of a map's types, so that even {} is no value of it.
func (w *ruleWriter) writableKeys(pairs term.Term) string {
	all := []term.Term{pairs}
	if pairs.Tagged("Union") {
		all, _ = pairs.Cdr().Split()
	}
	var tests []string
	for _, pair := range all {
		key := pair.Cdr().Car()
		if key.Kind() != term.Symbol || key.IsSym("Any") {
			return ""
		}
		tests = append(tests, fmt.Sprintf("%skey-type[%s]", w.json, strings.Replace(key.Text(), "Int", "Num", 1)))
	}
	return "{ " + strings.Join(tests, " | ") + " }"
}

// fields returns the rule for a record's members. Its first argument says whether a comma must come first.
func (w *ruleWriter) fields(fields []term.Term) string {
	comma, rest := w.name(), w.name()
	w.clause(comma, `[first] <=> ""`)
	w.clause(comma, `[later] <=> ","`)
	w.clause(rest, `[$_ ()] <=> ""`)
	for i := len(fields) - 1; i >= 0; i-- {
		name := w.name()
		parts, _ := fields[i].Split()
		if len(parts) == 3 {
			parts = parts[1:]
			w.clause(name, "[$at $ms] <=> %s[$at $ms]", rest)
		}
		key := parts[0].Text()
		if parts[0].Kind() == term.String {
			key = term.Quote(key)
		}
		w.clause(name, `[$at ((%v . $v) . $ms)] <=> %s[$at] %s %s[$v] %s[later $ms]`, parts[0], comma, term.Quote(key+":"), w.rule(parts[1]), rest)
		rest = name
	}
	return rest
}
