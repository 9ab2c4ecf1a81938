package satisfy

import (
	"maps"
	"reflect"
	"slices"

	"github.com/trivium-go/trivium/internal/generate/dice"
)

var never = func() *schema { no := false; return &schema{Bool: &no} }()

// asSchema reads a keyword that the validator holds as nil, a boolean or a schema.
func asSchema(held any) *schema {
	if allowed, ok := held.(bool); ok && !allowed {
		return never
	}
	s, _ := held.(*schema)
	return s
}

func forbidden(schemas []*schema) bool {
	return slices.ContainsFunc(schemas, func(s *schema) bool { return s.Bool != nil && !*s.Bool })
}

func present(schemas ...*schema) []*schema {
	return slices.DeleteFunc(schemas, func(s *schema) bool { return s == nil })
}

func tuple(s *schema) (prefix []*schema, rest *schema) {
	if prefix, ok := s.Items.([]*schema); ok {
		return prefix, asSchema(s.AdditionalItems)
	} else if s.Items != nil {
		return nil, asSchema(s.Items)
	}
	return s.PrefixItems, s.Items2020
}

func element(schemas []*schema, i int) (found []*schema) {
	var fallback []*schema
	for _, s := range schemas {
		prefix, rest := tuple(s)
		if i < len(prefix) {
			rest = prefix[i]
		}
		found, fallback = append(found, present(rest)...), append(fallback, present(s.UnevaluatedItems)...)
	}
	if len(found) == 0 {
		return fallback
	}
	return found
}

func (p *plan) array() (any, bool) {
	n, least, most, ok := p.length("minItems", func(s *schema) (_, _ *int) { return s.MinItems, s.MaxItems }, p.room/4)
	unique, contained := false, []*schema{}
	for _, s := range p.must {
		if prefix, _ := tuple(s); !p.frugal && !p.OneIn(4) {
			n = min(max(n, len(prefix)), most)
		}
		if unique = unique || s.UniqueItems; s.Contains != nil && s.MinContains != nil {
			contained = append(contained, slices.Repeat([]*schema{s.Contains}, min(*s.MinContains, most))...)
		} else if s.Contains != nil {
			contained = append(contained, s.Contains)
		}
	}
	p.doubtful = p.doubtful || unique || len(contained) > 0
	aims := p.aimsByIndex()
	items, n := []any{}, min(max(n, len(contained), len(aims)), most)
	for ok && len(items) < n {
		g := goal{must: element(p.must, len(items))}
		if len(items) < len(aims) {
			g.aims = aims[len(items)]
		}
		if forbidden(g.must) && len(items) < least {
			return p.refuse("minItems", p.must[0])
		} else if forbidden(g.must) {
			break
		}
		if fromEnd := n - 1 - len(items); fromEnd < len(contained) {
			g.must = append(g.must, contained[fromEnd])
		}
		if len(p.avoid) > 0 && p.OneIn(2) {
			g.avoid = element(p.avoid, len(items))
		}
		item, made := p.distinct(n-len(items), g, func(item any) bool {
			return unique && slices.ContainsFunc(items, func(old any) bool { return reflect.DeepEqual(old, item) })
		})
		if !made {
			return items, len(items) >= least
		}
		items = append(items, item)
	}
	return items, ok
}

// distinct makes a value that is not yet taken.
func (p *plan) distinct(parts int, g goal, taken func(any) bool) (any, bool) {
	const tries, enoughToVary = 200, 16
	for try := range tries {
		value, ok := p.share(parts, g)
		if !ok || !taken(value) {
			return value, ok
		}
		if p.room = max(p.room, enoughToVary*parts); try == 0 && p.fuel == failures {
			p.failed()
		}
	}
	p.fuel -= tries / 10
	return p.refuse("uniqueItems", p.must[0])
}

func property(schemas []*schema, name string) (found []*schema) {
	var fallback []*schema
	for _, s := range schemas {
		own := present(s.Properties[name])
		for pattern, sub := range s.PatternProperties {
			if pattern.MatchString(name) {
				own = append(own, sub)
			}
		}
		if slices.SortFunc(own, func(a, b *schema) int { return slices.Compare([]byte(a.Location), []byte(b.Location)) }); len(own) == 0 {
			own = present(asSchema(s.AdditionalProperties))
		}
		found, fallback = append(found, own...), append(fallback, present(s.UnevaluatedProperties)...)
	}
	if len(found) == 0 {
		return fallback
	}
	return found
}

// outline is the keys of an object that is being planned.
type outline struct {
	*plan
	names    []string
	required int
	banned   []string
	avoided  map[string][]*schema
	aimed    map[string][]route
}

func (o *outline) add(name string) {
	if slices.Contains(o.names, name) {
		return
	}
	o.names = append(o.names, name)
	for i := 0; i < len(o.must); i++ {
		s := o.must[i]
		needed, _ := s.Dependencies[name].([]string)
		for _, other := range slices.Concat(needed, s.DependentRequired[name]) {
			o.doubtful = true
			o.add(other)
		}
		for _, dependent := range present(asSchema(s.Dependencies[name]), s.DependentSchemas[name]) {
			o.doubtful = true
			o.require(dependent)
			for _, other := range dependent.Required {
				o.add(other)
			}
		}
	}
}

func (o *outline) offer(name string) {
	if !slices.Contains(o.banned, name) && !forbidden(property(o.must, name)) {
		o.add(name)
	}
}

// breakOne arranges for the object to miss one demand of a schema that it must not match.
func (o *outline) breakOne(s *schema) {
	spare := slices.DeleteFunc(slices.Clone(s.Required), func(name string) bool { return slices.Contains(o.names, name) })
	if len(spare) > 0 && (len(s.Properties) == 0 || !o.OneIn(4)) {
		o.banned = append(o.banned, dice.Pick(o.Dice, spare))
	} else if len(s.Properties) > 0 {
		name := dice.Pick(o.Dice, slices.Sorted(maps.Keys(s.Properties)))
		if o.offer(name); o.OneIn(2) {
			o.avoided[name] = append(o.avoided[name], s.Properties[name])
		}
	}
}

// invent offers a key that no schema lists.
func (o *outline) invent() {
	if patterns := patternsOf(o.must...); len(patterns) > 0 {
		o.offer(o.matching(dice.Pick(o.Dice, patterns), 0, maxLength))
	} else if name, ok := o.anyKey(); ok {
		o.offer(name)
	}
}

func (o *outline) anyKey() (string, bool) {
	var naming []*schema
	for _, s := range o.must {
		naming = append(naming, present(s.PropertyNames)...)
	}
	if len(naming) == 0 {
		return o.Text(o.Length(4) + len(o.names)/32), true
	}
	name, _ := o.value(goal{must: append(naming, stringsOnly)})
	text, ok := name.(string)
	return text, ok
}

func (p *plan) object() (any, bool) {
	o := &outline{plan: p, avoided: map[string][]*schema{}, aimed: map[string][]route{}}
	for i := 0; i < len(p.must); i++ {
		for _, name := range p.must[i].Required {
			if o.add(name); forbidden(property(p.must, name)) {
				return p.refuse("required", p.must[i])
			}
		}
	}
	o.required = len(o.names)
	for _, s := range p.avoid {
		o.breakOne(s)
	}
	extra, least, most, ok := p.length("minProperties", func(s *schema) (_, _ *int) { return s.MinProperties, s.MaxProperties }, p.room/8)
	o.offerAims(most)
	var listed []string
	for _, s := range p.must {
		listed, p.doubtful = append(listed, slices.Sorted(maps.Keys(s.Properties))...), p.doubtful || s.PropertyNames != nil || s.MaxProperties != nil
	}
	for _, name := range listed {
		if len(o.names) < least && p.OneIn(2) || len(o.names) < most && p.room > 0 && p.OneIn(max(2, len(listed)/8)) {
			o.offer(name)
		}
	}
	if len(listed) > 0 && !p.OneIn(6) {
		extra = least
	}
	for try := 0; len(o.names) < extra && try < 4*extra+len(listed); try++ {
		if try < len(listed) && len(o.names) < least {
			o.offer(listed[try])
		} else {
			o.invent()
		}
	}
	if ok && len(o.names) < least {
		return p.refuse("minProperties", p.must[0])
	}
	p.doubtful = p.doubtful || least > 0
	return o.fill(ok)
}

func (o *outline) fill(ok bool) (any, bool) {
	object := make(map[string]any, len(o.names))
	for i := 0; ok && i < len(o.names); i++ {
		name := o.names[i]
		o.room -= len(name) + 2
		value, made := o.share(min(len(o.names)-i, 3), goal{property(o.must, name), o.avoided[name], o.aimed[name]})
		if ok = made || i >= o.required; made {
			object[name] = value
		}
	}
	return object, ok
}
