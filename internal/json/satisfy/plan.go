package satisfy

import (
	"cmp"
	"slices"

	"github.com/trivium-go/trivium/internal/generate/dice"
)

// plan is a goal with every reference followed and every branch chosen.
type plan struct {
	*maker
	goal
	// frugal takes the branches that need the least, and doubtful has the result validated.
	frugal, doubtful bool
	// conditions counts the "if"s that were decided.
	conditions int
}

func references(s *schema) []*schema {
	all := append([]*schema{s.Ref, s.RecursiveRef}, s.AllOf...)
	if s.DynamicRef != nil {
		all = append(all, s.DynamicRef.Ref)
	}
	return slices.DeleteFunc(all, func(s *schema) bool { return s == nil })
}

func (p *plan) require(s *schema) {
	if s == nil || slices.Contains(p.must, s) {
		return
	}
	p.must = append(p.must, s)
	for _, other := range references(s) {
		p.require(other)
	}
	if len(s.AnyOf) > 0 {
		p.require(p.branch(s.AnyOf))
	}
	if len(s.OneOf) > 0 {
		chosen := p.branch(s.OneOf)
		for _, other := range s.OneOf {
			if other != chosen {
				p.shun(other)
			}
		}
		p.require(chosen)
	}
	if s.If != nil && p.meets(s) {
		p.require(s.If)
		p.require(s.Then)
	} else if s.If != nil {
		p.shun(s.If)
		p.require(s.Else)
	}
	p.shun(s.Not)
}

func (p *plan) shun(s *schema) {
	if s == nil || slices.Contains(p.avoid, s) {
		return
	}
	p.avoid, p.doubtful = append(p.avoid, s), true
	if others := references(s); len(others) > 0 {
		p.shun(dice.Pick(p.Dice, others))
	}
	for _, other := range s.AnyOf {
		p.shun(other)
	}
	if s.Not != nil && p.OneIn(2) {
		p.require(s.Not)
	}
}

func (p *plan) branch(branches []*schema) *schema {
	const lookahead = 4
	if aimed := p.aimedAmong(branches...); aimed != nil {
		return aimed
	} else if p.frugal {
		return slices.MinFunc(branches, func(a, b *schema) int { return cmp.Compare(needs(a, lookahead), needs(b, lookahead)) })
	}
	return dice.Pick(p.Dice, branches)
}

// needs estimates how many parts the smallest value has.
func needs(s *schema, depth int) int64 {
	if s == nil || depth == 0 {
		return 1
	}
	total := int64(1)
	for _, other := range references(s) {
		total += needs(other, depth-1) - 1
	}
	for _, name := range s.Required {
		total += needs(s.Properties[name], depth-1)
	}
	if s.MinItems != nil {
		total += int64(min(*s.MinItems, maxLength))
	}
	return total
}

var allTypes = []string{"null", "boolean", "integer", "number", "string", "array", "object"}

func allows(s *schema, name string) bool {
	if s.Types == nil {
		return true
	}
	names := s.Types.ToStrings()
	return slices.Contains(names, name) || name == "integer" && slices.Contains(names, "number")
}

// speaksOf reports whether the schema has keywords for a type, which suggests that it is the one meant.
func (p *plan) speaksOf(s *schema, name string) bool {
	switch name {
	case "object":
		return len(s.Properties)+len(s.Required)+len(s.PatternProperties) > 0 || s.AdditionalProperties != nil || s.MinProperties != nil
	case "array":
		return s.Items != nil || s.Items2020 != nil || s.PrefixItems != nil || s.MinItems != nil || s.Contains != nil
	case "string":
		return s.Pattern != nil || p.format(s) != "" && integerBits[s.Format.Name] == 0 || s.MinLength != nil || s.MaxLength != nil
	case "integer", "number":
		return s.Minimum != nil || s.Maximum != nil || s.ExclusiveMinimum != nil || s.ExclusiveMaximum != nil || s.MultipleOf != nil
	}
	return false
}

func (p *plan) build() (any, bool) {
	names, typed := slices.Clone(allTypes), false
	for _, s := range p.must {
		switch {
		case s.Bool != nil && !*s.Bool:
			return p.refuse("false", s)
		case s.Const != nil:
			p.doubtful = true
			return *s.Const, true
		case s.Enum != nil && len(s.Enum.Values) == 0:
			return p.refuse("enum", s)
		case s.Enum != nil:
			p.doubtful = true
			return dice.Pick(p.Dice, s.Enum.Values), true
		}
		if names, typed = slices.DeleteFunc(names, func(name string) bool { return !allows(s, name) }), typed || s.Types != nil; len(names) == 0 {
			return p.refuse("type", s)
		}
	}
	prefer := func(test func(name string) bool) {
		if kept := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !test(name) }); len(kept) > 0 {
			names = kept
		}
	}
	prefer(func(name string) bool { return len(p.aimsInto(name)) > 0 })
	if !typed && !p.OneIn(10) {
		prefer(func(name string) bool {
			return slices.ContainsFunc(p.must, func(s *schema) bool { return p.speaksOf(s, name) })
		})
	}
	if len(p.avoid) > 0 && p.OneIn(2) {
		prefer(func(name string) bool {
			return !slices.ContainsFunc(p.avoid, func(s *schema) bool { return allows(s, name) })
		})
	}
	prefer(func(name string) bool { return !p.frugal || name != "object" && name != "array" })
	return p.ofType(dice.Pick(p.Dice, names))
}

func (p *plan) ofType(name string) (any, bool) {
	switch name {
	case "null":
		return nil, true
	case "boolean":
		return p.OneIn(2), true
	case "string":
		return p.text()
	case "array":
		return p.array()
	case "object":
		return p.object()
	}
	return p.number(name == "integer")
}

// length returns a count within the bounds of every schema, and those bounds.
func (p *plan) length(keyword string, bounds func(*schema) (least, most *int), wanted int) (n, least, most int, ok bool) {
	most = maxLength
	for _, s := range p.must {
		low, high := bounds(s)
		if low != nil {
			least = max(least, *low)
		}
		if high != nil {
			most = min(most, *high)
		}
		if least > most || least < 0 {
			p.refuse(keyword, s)
			return 0, 0, 0, false
		}
	}
	if n = least + p.Length(wanted); most <= least+wanted && p.OneIn(6) {
		n = most
	}
	for _, s := range p.avoid {
		if _, high := bounds(s); high != nil && *high < most && p.OneIn(2) {
			n = max(n, *high+1)
		}
	}
	return min(n, most), least, most, true
}
