package satisfy

import (
	"maps"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/json/ecma"
)

// Atlas holds a shortest way to each part of a schema. A varied value draws some parts, each as likely as
// another however deep it lies, and takes the branches and keys on the way to them.
type Atlas struct {
	// ends holds the steps from which no way goes on. The ways to them pass every part.
	ends []*step
}

// step leads from one schema to another: for the same value, or into an object or an array.
type step struct {
	from   *step
	schema *schema
	// into is "object", "array" or "". In an object the key is listed, matches a pattern, or else may be any.
	into    string
	key     *string
	pattern *ecma.Pattern
	// index is that of an item in a tuple, or the first of the rest.
	index   int
	inTuple bool
}

// route is the steps that are still to take. The first has been taken, and is to the value at hand.
type route []*step

// NewAtlas walks a schema breadth first, in an order that is the same in every run.
func NewAtlas(root *schema) *Atlas {
	a, seen := &Atlas{}, map[*schema]bool{root: true}
	for queue := []*step{{schema: root}}; len(queue) > 0; queue = queue[1:] {
		at, before := queue[0], len(queue)
		for _, next := range stepsFrom(at.schema) {
			if next.schema != nil && !seen[next.schema] && !forbidden([]*schema{next.schema}) {
				seen[next.schema], next.from, queue = true, at, append(queue, next)
			}
		}
		if len(queue) == before {
			a.ends = append(a.ends, at)
		}
	}
	return a
}

func stepsFrom(s *schema) (steps []*step) {
	for _, same := range slices.Concat(references(s), s.AnyOf, s.OneOf, []*schema{s.If, s.Then, s.Else}) {
		steps = append(steps, &step{schema: same})
	}
	for _, key := range slices.Sorted(maps.Keys(s.Dependencies)) {
		steps = append(steps, &step{schema: asSchema(s.Dependencies[key]), key: &key})
	}
	for _, key := range slices.Sorted(maps.Keys(s.DependentSchemas)) {
		steps = append(steps, &step{schema: s.DependentSchemas[key], key: &key})
	}
	for _, key := range slices.Sorted(maps.Keys(s.Properties)) {
		steps = append(steps, &step{schema: s.Properties[key], into: "object", key: &key})
	}
	for _, pattern := range patternsOf(s) {
		steps = append(steps, &step{schema: s.PatternProperties[pattern], into: "object", pattern: pattern})
	}
	prefix, rest := tuple(s)
	for i, item := range prefix {
		steps = append(steps, &step{schema: item, into: "array", index: i, inTuple: true})
	}
	return append(steps, &step{schema: asSchema(s.AdditionalProperties), into: "object"}, &step{schema: rest, into: "array", index: len(prefix)})
}

// patternsOf returns the patterns for keys, in order.
func patternsOf(schemas ...*schema) (patterns []*ecma.Pattern) {
	for _, s := range schemas {
		for pattern := range s.PatternProperties {
			patterns = append(patterns, pattern.(*ecma.Pattern))
		}
	}
	slices.SortFunc(patterns, func(a, b *ecma.Pattern) int { return strings.Compare(a.String(), b.String()) })
	return patterns
}
