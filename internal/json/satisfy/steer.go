package satisfy

import (
	"slices"

	"github.com/trivium-go/trivium/internal/generate/dice"
)

// chooseAims draws routes until they would take most of the room, and leaves the rest to chance.
func (m *maker) chooseAims() (aims []route) {
	if m.atlas == nil || m.Spent() {
		return nil
	}
	const perValue = 10
	paid, left := map[*step]bool{}, m.room*2/3
	m.room -= left
	// Neighbours share most of their way and seldom clash, so they are drawn in runs.
	for next, tries := 0, min(len(m.atlas.ends), m.room); left > 0 && tries > 0; next, tries = next+1, tries-1 {
		if len(aims) == 0 || m.OneIn(6) {
			next = m.Below(len(m.atlas.ends))
		}
		var way route
		for at := m.atlas.ends[next%len(m.atlas.ends)]; at != nil; at = at.from {
			if way = append(way, at); !paid[at] && at.into != "" {
				left -= perValue
			}
			if !paid[at] && at.key != nil {
				left -= len(*at.key)
			}
			paid[at] = true
		}
		slices.Reverse(way)
		aims = append(aims, way)
	}
	// Chance fills room with long lists, which soon show nothing new.
	const enough = 768
	m.room = min(m.room+max(left, 0), enough)
	return aims
}

// keptAims gives up more aims with each try at a part, since they may clash or lead nowhere.
func (m *maker) keptAims(aims []route, try int) []route {
	switch {
	case len(aims) == 0 || try > 3 || m.fuel < failures/2:
		return nil
	case try == 0:
		return aims
	}
	first := m.Below(len(aims))
	return slices.Concat(aims[first:], aims[:first])[:max(len(aims)>>(2*try-1), 1)]
}

// split returns the steps that are about the value at hand, and those that lead into it.
func (r route) split() (here, inside route) {
	i := 1
	for i < len(r) && r[i].into == "" {
		i++
	}
	return r[:i], r[i:]
}

// aimedAmong returns the schema that the earliest aim passes, or nil.
func (p *plan) aimedAmong(schemas ...*schema) *schema {
	for _, aim := range p.aims {
		here, _ := aim.split()
		for _, at := range here {
			if slices.Contains(schemas, at.schema) {
				return at.schema
			}
		}
	}
	return nil
}

// assumeCondition requires an "if" that one of the aims needs, before chance can meet another that rules it out.
func (p *plan) assumeCondition() {
	var needed []*schema
	for _, aim := range p.aims {
		here, _ := aim.split()
		for _, at := range here[1:] {
			if up := at.from.schema; at.schema == up.If || at.schema == up.Then {
				needed = append(needed, present(up.If)...)
			}
		}
	}
	if len(needed) > 0 {
		p.require(dice.Pick(p.Dice, needed))
	}
}

// meets decides whether the value is to meet the "if" of a schema.
func (p *plan) meets(s *schema) bool {
	if p.atlas == nil {
		return p.OneIn(2)
	}
	if slices.Contains(p.must, s.If) {
		return true
	}
	// Many conditions in a row mostly test one key for different values, so each is less likely than the last.
	aimed := p.aimedAmong(s.If, s.Then, s.Else)
	p.conditions++
	return !p.contradicts(s.If) && (aimed != nil && aimed != s.Else || aimed == nil && p.OneIn(1+p.conditions*p.conditions))
}

// contradicts reports whether a condition lists values for a key that the plan already rules out.
func (p *plan) contradicts(condition *schema) bool {
	for key, test := range condition.Properties {
		others := property(p.must, key)
		passes := func(value any) bool {
			return !slices.ContainsFunc(others, func(s *schema) bool { return judge(s, value) != nil })
		}
		if values := listed(test); len(values) > 0 && !slices.ContainsFunc(values, passes) {
			return true
		}
	}
	return false
}

// listed returns the values of a const or an enum.
func listed(s *schema) []any {
	if s.Const != nil {
		return []any{*s.Const}
	} else if s.Enum != nil {
		return s.Enum.Values
	}
	return nil
}

// aimsInto returns the rest of each route that goes on into an object or an array from a schema of the plan.
func (p *plan) aimsInto(container string) (aims []route) {
	for _, aim := range p.aims {
		if _, inside := aim.split(); len(inside) > 0 && inside[0].into == container && slices.Contains(p.must, inside[0].from.schema) {
			aims = append(aims, inside)
		}
	}
	return aims
}

// together reports whether two routes into a list or a map can share one item: they pass the same schemas there.
func together(a, b route) bool {
	first, _ := a.split()
	second, _ := b.split()
	return slices.Equal(first, second)
}

// aimsByIndex gives each aim an item of the array.
func (p *plan) aimsByIndex() (items [][]route) {
	for _, aim := range p.aimsInto("array") {
		i := aim[0].index
		for !aim[0].inTuple && i < len(items) && len(items[i]) > 0 && !together(items[i][0], aim) {
			i++
		}
		items = append(items, make([][]route, max(i+1-len(items), 0))...)
		items[i] = append(items[i], aim)
	}
	return items
}

// offerAims gives each aim a key of the object, up to so many keys.
func (o *outline) offerAims(most int) {
	for _, aim := range o.aims {
		here, _ := aim.split()
		for _, at := range here[1:] {
			if at.key != nil && slices.Contains(o.must, at.from.schema) { // a dependent schema
				o.offer(*at.key)
			}
		}
	}
	for _, aim := range o.aimsInto("object") {
		if name, ok := o.keyFor(aim); ok && (len(o.names) < most || slices.Contains(o.names, name)) {
			o.offer(name)
			o.aimed[name] = append(o.aimed[name], aim)
		}
	}
}

func (o *outline) keyFor(aim route) (string, bool) {
	if aim[0].key != nil {
		return *aim[0].key, true
	}
	for _, name := range o.names {
		if others := o.aimed[name]; len(others) > 0 && together(others[0], aim) {
			return name, true
		}
	}
	if aim[0].pattern != nil {
		return o.matching(aim[0].pattern, 0, maxLength), true
	}
	return o.anyKey()
}

// example now and then takes a value that the schema's author gave, which may meet what no keyword says.
func (p *plan) example() (any, bool) {
	if p.atlas == nil || len(p.aimsInto("object"))+len(p.aimsInto("array")) > 0 {
		return nil, false
	}
	var given []any
	for _, s := range p.must {
		if given = append(given, s.Examples...); s.Default != nil {
			given = append(given, *s.Default)
		}
	}
	if len(given) == 0 || !p.OneIn(6) {
		return nil, false
	}
	p.doubtful = true
	return dice.Pick(p.Dice, given), true
}
