package abnf

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// core holds the rules of RFC 5234, appendix B, in the notation.
var core = map[string]string{
	"alpha": `[A-Za-z]`, "bit": `[01]`, "char": `[\u0001-\u007f]`, "cr": `"\r"`, "crlf": `"\r\n"`, "ctl": `[\u0000-\u001f\u007f]`,
	"digit": `[0-9]`, "dquote": `"\""`, "hexdig": `[0-9A-Fa-f]`, "htab": `"\t"`, "lf": `"\n"`, "lwsp": `("\r\n"? [ \t])*`,
	"octet": `[\u0000-\u00ff]`, "sp": `" "`, "vchar": `[!-~]`, "wsp": `[ \t]`,
}

// Read returns the grammar in a file, and what its user should know of it. The term of a rule is a list of its name and its parts:
// a string for each stretch without rules, a term for each rule, and a list for each repeat or group.
func Read(file *source.File) ([]*syntax.Statement, []source.Error) {
	all := read(file)
	t := &tree{rules: all.byName, broken: all.broken}
	order := slices.DeleteFunc(all.order, t.restatesCore)
	for _, r := range order {
		t.owner, t.helpers = r.name, 0
		for _, alternative := range r.alternatives {
			t.clause(r.name, r.at, t.linked(alternative), func(parts []term.Term) term.Term {
				return term.Cons(term.Sym(r.name), term.List(parts...))
			})
		}
	}
	return t.statements, append(all.notes(), t.checkUnknown(order)...)
}

// restatesCore reports whether a rule only says in words that it is a core rule. One that adds to a core rule gets that as its first alternative.
func (t *tree) restatesCore(r *rule) bool {
	name, first := strings.ToLower(r.name), flattened(r.alternatives[0])
	inWords := len(first) == 1 && first[0].Op == syntax.Prose
	if core[name] == "" || r.defined != nil && !inWords {
		return false
	} else if inWords {
		r.alternatives = r.alternatives[1:]
	}
	if len(r.alternatives) == 0 {
		delete(t.rules, name)
		return true
	}
	r.alternatives = slices.Insert(r.alternatives, 0, coreRule(name, r.at))
	return false
}

func coreRule(name string, at source.Pos) *syntax.Body {
	return written("core <=> "+core[name], at)[0].Body
}

// checkUnknown notes the calls of rules that the file lacks. Like a prose value, each is an error only for a start rule that reaches it.
// It refuses a file in which every rule does.
func (t *tree) checkUnknown(order []*rule) []source.Error {
	if len(t.unknown) == 0 {
		return nil
	}
	callers, reaches := map[string][]string{}, map[string]bool{}
	var mark func(name string)
	mark = func(name string) {
		if !reaches[name] {
			reaches[name] = true
			for _, caller := range callers[name] {
				mark(caller)
			}
		}
	}
	for _, s := range t.statements {
		s.Body.Walk(func(b *syntax.Body) {
			if b.Op == syntax.Call || b.Message != nil {
				callers[b.Text] = append(callers[b.Text], s.Name)
			}
		})
	}
	var names []string
	for _, call := range t.unknown {
		if !reaches[call.Text] {
			names = append(names, call.Text)
		}
		mark(call.Text)
	}
	first := t.unknown[0]
	if !slices.ContainsFunc(order, func(r *rule) bool { return !reaches[r.name] }) {
		first.Pos.Refuse("%s", first.Message[0])
	}
	return []source.Error{{Pos: first.Pos, Message: "these rules are not defined, so the start rule must not reach them: " + strings.Join(names, ", ")}}
}

type tree struct {
	rules      map[string]*rule
	broken     map[string]*source.Error
	statements []*syntax.Statement
	owner      string
	helpers    int
	hasCommas  bool
	unknown    []*syntax.Body
}

// reference matches the prose of "uri-host = <host, see RFC 3986>", which means that rule if it has been pasted in.
var reference = regexp.MustCompile(`^([A-Za-z][\w-]*),\s+(see|(as )?defined)\b`)

// linked spells each call as its rule is spelled, and writes out the core rules that the file does not define.
func (t *tree) linked(b *syntax.Body) *syntax.Body {
	for i, item := range b.Items {
		b.Items[i] = t.linked(item)
	}
	if b.Op == syntax.Alt && len(b.Items) == 1 {
		return b.Items[0]
	}
	if refers := reference.FindStringSubmatch(b.Text); b.Op == syntax.Prose && refers != nil {
		if r := t.rules[strings.ToLower(refers[1])]; r != nil && r.name != t.owner {
			b.Op, b.Text = syntax.Call, r.name
		}
	}
	if b.Op != syntax.Call {
		return b
	}
	name := strings.ToLower(b.Text)
	if r := t.rules[name]; r != nil {
		b.Text = r.name
		return b
	}
	if core[name] != "" {
		return coreRule(name, b.Pos)
	}
	known := slices.Concat(slices.Sorted(maps.Keys(t.rules)), slices.Sorted(maps.Keys(core)))
	b.Op, b.Message, t.unknown = syntax.Prose, []string{"unknown rule " + b.Text + source.Suggest(name, known)}, append(t.unknown, b)
	if fault := t.broken[name]; fault != nil {
		b.Pos, b.Message[0] = fault.Pos, fault.Message
	}
	return b
}

func hasCall(b *syntax.Body) bool {
	return b.Op == syntax.Call || isList(b) || slices.ContainsFunc(b.Items, hasCall)
}

func (t *tree) clause(name string, at source.Pos, b *syntax.Body, head func(parts []term.Term) term.Term) {
	body := &syntax.Body{Op: syntax.Seq, Pos: b.Pos}
	s := &syntax.Statement{Kind: syntax.Clause, Pos: at, Name: name, Body: body}
	t.statements = append(t.statements, s)
	var parts []term.Term
	for _, item := range flattened(b) {
		if last := len(body.Items) - 1; last >= 0 && body.Items[last].Op == syntax.Capture && !hasCall(item) {
			stretch := body.Items[last].Items[0]
			stretch.Items = append(stretch.Items, item)
			continue
		}
		variable := fmt.Sprint("$p", len(parts)+1)
		parts, body.Items = append(parts, term.Named(variable)), append(body.Items, t.part(item, variable))
	}
	s.Args = []term.Term{head(parts)}
}

func flattened(b *syntax.Body) (items []*syntax.Body) {
	if b.Op != syntax.Seq {
		return []*syntax.Body{b}
	}
	for _, item := range b.Items {
		items = append(items, flattened(item)...)
	}
	return items
}

// part returns b with its term in the variable.
func (t *tree) part(b *syntax.Body, variable string) *syntax.Body {
	args := []term.Term{term.Named(variable)}
	if items := flattened(b); len(items) == 1 {
		b = items[0]
	}
	switch {
	case !hasCall(b):
		return &syntax.Body{Op: syntax.Capture, Pos: b.Pos, Args: args, Items: []*syntax.Body{{Op: syntax.Seq, Pos: b.Pos, Items: []*syntax.Body{b}}}}
	case b.Op == syntax.Call:
		b.Args = args
		return b
	case b.Op == syntax.Repeat && !isList(b):
		b.Items[0] = t.part(b.Items[0], strings.TrimSuffix(variable, "...")+"...")
		return b
	}
	t.helpers++
	name, alternatives := fmt.Sprintf("_%s-%d", t.owner, t.helpers), b.Items
	if b.Op == syntax.Seq {
		alternatives = []*syntax.Body{b}
	} else if isList(b) {
		alternatives = nil
		t.list(name, b)
	}
	for _, alternative := range alternatives {
		t.clause(name, alternative.Pos, alternative, ir.TermOf)
	}
	return &syntax.Body{Op: syntax.Call, Pos: b.Pos, Text: name, Args: args}
}

var helperName = regexp.MustCompile(`^_(.+)-\d+(-element)?$`)

// Owner returns the written rule that a rule is, or was cut from. It is "" for the parts that all lists share.
func Owner(name string) string {
	if !strings.HasPrefix(name, "_") {
		return name
	} else if parts := helperName.FindStringSubmatch(name); parts != nil {
		return parts[1]
	}
	return ""
}
