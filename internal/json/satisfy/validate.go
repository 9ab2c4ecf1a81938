package satisfy

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/santhosh-tekuri/jsonschema/v6/kind"

	"github.com/trivium-go/trivium/internal/base/budget"
)

// Guard runs f, which calls the validator's library, and stops the run with an error if it panics.
func Guard(f func()) { budget.Guard("the JSON Schema validator", f) }

// Validate is s.Validate under [Guard], with every fault at its true location.
func Validate(s *schema, value any) error {
	rejection := judge(s, value)
	if rejection == nil {
		return nil
	}
	if blamesKey(rejection) {
		keys := Keys{}
		rejection = cmp.Or(judge(s, keys.Track(value)), rejection)
		keys.Relocate(rejection)
	}
	return rejection
}

// judge returns nil if the schema accepts the value. The locations in a rejection may be wrong.
func judge(s *schema, value any) (rejection *jsonschema.ValidationError) {
	Guard(func() {
		err := s.Validate(value)
		if rejection, _ = errors.AsType[*jsonschema.ValidationError](err); rejection == nil && err != nil {
			budget.Abort(err)
		}
	})
	return rejection
}

// Fault returns the innermost error that is certainly a reason for the rejection.
func Fault(err *jsonschema.ValidationError) *jsonschema.ValidationError {
	for len(err.Causes) > 0 && !slices.Contains([]string{"anyOf", "oneOf", "contains", "minContains", "propertyNames"}, keyword(err)) {
		// The validator walks maps, so its order differs from run to run.
		err = slices.MinFunc(err.Causes, func(a, b *jsonschema.ValidationError) int { return slices.Compare(rank(a), rank(b)) })
	}
	return err
}

func rank(err *jsonschema.ValidationError) []string {
	order := slices.Concat(err.InstanceLocation, []string{"", err.SchemaURL, keyword(err)}, err.ErrorKind.KeywordPath())
	if name, ok := err.ErrorKind.(*kind.PropertyNames); ok {
		return append(order, name.Property)
	}
	return order
}

func keyword(err *jsonschema.ValidationError) string {
	if path := err.ErrorKind.KeywordPath(); len(path) > 0 {
		return path[0]
	}
	return strings.NewReplacer("*kind.Not", "not", "*kind.FalseSchema", "false", "*kind.RefCycle", "$ref").Replace(fmt.Sprintf("%T", err.ErrorKind))
}
