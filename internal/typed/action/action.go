// Package action lets generated code name an action of its grammar. The name is a digest of the goal and of all that it
// calls, so it outlasts changes to the compiler. If a later one lowers the grammar otherwise, it names nothing.
package action

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/typed/infer"
)

// Key returns the name of a goal. Its variables count in the order of [infer.Variables].
func Key(g *ir.Goal) string {
	vars := infer.Variables(g)
	rule := &ir.Rule{Name: "goal", Relation: true}
	clause := &ir.Clause{Rule: rule, Items: []ir.Item{{Op: ir.Action, Goal: g}}, Vars: make([]string, slices.Max(append(vars, 0))+1)}
	for i, v := range vars {
		clause.Vars[v] = fmt.Sprint("$v", i)
	}
	rule.Clauses = []*ir.Clause{clause}
	sum := sha256.Sum256([]byte(ir.List(rule).String()))
	return hex.EncodeToString(sum[:12])
}

// All returns the actions that a parse can meet, by their keys.
func All(start *ir.Rule) map[string]*ir.Goal {
	goals := map[string]*ir.Goal{}
	for _, r := range ir.ReachableThrough(func(it *ir.Item) bool { return it.Goal == nil }, start) {
		r.EachItem(func(_ *ir.Clause, it *ir.Item) {
			if it.Goal != nil {
				goals[Key(it.Goal)] = it.Goal
			}
		})
	}
	return goals
}
