package syntax

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
)

// SetMessage gives an action its @error. In the text, $name is a variable and $$ is a dollar sign.
func (b *Body) SetMessage(text string) {
	var own []string
	b.EachVar(func(v Term) { own = append(own, v.Text()) })
	b.Text, b.Message = text, []string{""}
	for {
		before, after, found := strings.Cut(text, "$")
		if b.Message[len(b.Message)-1] += before; !found {
			return
		}
		word := after[:len(after)-len(strings.TrimLeftFunc(after, inName))]
		name := "$" + strings.TrimRight(word, "-")
		if name == "$" {
			b.Message[len(b.Message)-1], text = b.Message[len(b.Message)-1]+"$", strings.TrimPrefix(after, "$")
			continue
		}
		// Dots after a name are the sentence's, unless the action itself collects that variable.
		if strings.HasPrefix("$"+after, name+"...") && slices.Contains(own, name+"...") {
			name += "..."
		}
		b.Args, b.Message, text = append(b.Args, term.Named(name)), append(b.Message, ""), after[len(name)-1:]
	}
}

// checkMessages refuses an @error that names a variable which its clause does not have.
func (r *reader) checkMessages(s *Statement) {
	var names []string
	note := func(v Term) { names = append(names, v.Text(), strings.TrimSuffix(v.Text(), "...")) }
	var actions []*Body
	s.Whole().Walk(func(b *Body) {
		if b.Message != nil {
			actions = append(actions, b)
		}
	})
	if len(actions) == 0 {
		return
	}
	term.List(s.Args...).EachVar(note)
	s.Whole().Walk(func(b *Body) {
		if b.Op != Action {
			term.List(b.Args...).EachVar(note)
		} else {
			b.Goal.Walk(func(g *Goal) { term.List(g.Args...).EachVar(note) })
		}
	})
	for _, action := range actions {
		for _, v := range action.Args {
			if !slices.Contains(names, v.Text()) {
				r.failAt(action.Pos.Offset, "this @error names "+v.Text()+", which is not a variable of the clause"+source.Suggest(v.Text(), names))
			}
		}
	}
}
