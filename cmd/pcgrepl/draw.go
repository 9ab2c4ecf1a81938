package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/kanren"
	"github.com/trivium-go/trivium/pcg"
)

// deepestDrawn keeps the indentation of a tree or a trace from growing with the square of its depth.
const deepestDrawn = 100

func (r *repl) drawText(ctx context.Context, g *pcg.Grammar, text string) (string, error) {
	t, err := g.Parse(ctx, meant(ctx, g, text))
	if err != nil {
		return "", err
	}
	if _, err := pcg.PrintTerm(t, r.out.limits); err != nil {
		return "", err
	}
	const defaultOutput = 1 << 30
	var tree strings.Builder
	most := cmp.Or(r.out.limits.Output, defaultOutput)
	if draw(&tree, t, "", 0, most); tree.Len() > most {
		return "", &pcg.LimitError{Limit: "output", Max: most}
	}
	return tree.String(), nil
}

// draw labels a list with its first element if that is an atom, and hangs the others beneath it.
func draw(tree *strings.Builder, t pcg.Term, indent string, depth, most int) {
	if t.Kind() != kanren.KindPair || depth == deepestDrawn {
		tree.WriteString(t.String() + "\n")
		return
	}
	label, children, tail := "()", slices.Collect(t.Items()), t
	for tail.Kind() == kanren.KindPair {
		tail = tail.Cdr()
	}
	if first := t.Car(); first.Kind() == kanren.KindString && t.Cdr().Car().Kind() == kanren.KindSymbol {
		label, children, tail = first.String(), []pcg.Term{t.Cdr()}, pcg.Term{} // a key, and a value with a tag
	} else if first.Kind() != kanren.KindPair {
		label, children = first.String(), children[1:]
	}
	if tail.Kind() != kanren.KindNil {
		children = append(children, tail)
	}
	tree.WriteString(label + "\n")
	for i, child := range children {
		if tree.Len() > most {
			return
		}
		branch, below := "├─ ", "│  "
		if i == len(children)-1 {
			branch, below = "└─ ", "   "
		}
		tree.WriteString(indent + branch)
		draw(tree, child, indent+below, depth+1, most)
	}
}

func (*repl) traceText(ctx context.Context, g *pcg.Grammar, text string) (string, error) {
	text = meant(ctx, g, text)
	steps, err := g.Trace(ctx, text)
	if err != nil {
		return "", err
	}
	var trace strings.Builder
	var open []pcg.Step
	line := func(step pcg.Step, format string, args ...any) {
		fmt.Fprintf(&trace, strings.Repeat("  ", min(step.Depth, deepestDrawn))+format+"\n", args...)
	}
	for _, step := range append(steps, pcg.Step{}) {
		for ; len(open) > 0 && open[len(open)-1].Depth >= step.Depth; open = open[:len(open)-1] {
			if left := open[len(open)-1]; len(left.Ends) == 0 {
				line(left, "%s failed", left.Rule)
			} else {
				line(left, "%s matched up to %s", left.Rule, strings.ReplaceAll(strings.Trim(fmt.Sprint(left.Ends), "[]"), " ", " or "))
			}
		}
		if step.Rule != "" {
			open = append(open, step)
			line(step, "%s entered at %d", step.Rule, step.Start)
		}
	}
	_, err = g.ParseFirst(ctx, text)
	return trace.String(), err
}
