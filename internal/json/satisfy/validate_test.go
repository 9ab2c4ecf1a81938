package satisfy

import (
	"encoding/json"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/trivium-go/trivium/internal/base/budget"
)

func TestAPanicOfTheValidatorStopsTheRun(t *testing.T) {
	var one any = json.Number("1")
	dividesByZero := &schema{MultipleOf: new(big.Rat)}
	pick := func(root *schema) {
		_, _ = Value(root, nil, func(int) int { return 0 }, 10, func(any) error { return nil })
	}
	for name, run := range map[string]func(){
		"checking":   func() { _ = Validate(dividesByZero, one) },
		"generating": func() { pick(&schema{Const: &one, Not: dividesByZero}) },
	} {
		assert.EqualError(t, budget.Catch(run), "the JSON Schema validator panicked: division by zero", name)
	}
}
