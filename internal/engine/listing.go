package engine

import (
	"strings"

	"github.com/trivium-go/trivium/internal/ir"
)

// Listing shows what the engines run: the rules, which the chart and the relational engine take as they are, and the code of the others.
func (r *Runner) Listing() string {
	parts := []string{"# Rules", ir.List(r.Entry).String()}
	if compiled := r.Plan(); compiled != nil {
		parts = append(parts, "# Parser", compiled.String())
	}
	if !r.Rule.Tokens {
		parts = append(parts, "# Printer", r.printer.String())
	}
	for i := range parts {
		parts[i] = strings.TrimSuffix(parts[i], "\n")
	}
	return strings.Join(parts, "\n\n")
}
