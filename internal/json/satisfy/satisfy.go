// Package satisfy makes random values that a compiled JSON Schema accepts. It builds each
// part to meet the keywords that it understands, and lets the validator judge the rest.
package satisfy

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/trivium-go/trivium/internal/generate/dice"
)

type schema = jsonschema.Schema

// Unsatisfied names the keyword that stood in the way of the last attempt.
type Unsatisfied struct{ Keyword, Location string }

func (e *Unsatisfied) Error() string {
	_, pointer, _ := strings.Cut(e.Location, "#")
	return fmt.Sprintf("found no value that satisfies %q in the schema at #%s", e.Keyword, pointer)
}

// goal is the schemas that a value must match, those that it must not, and the parts that it should reach.
type goal struct {
	must, avoid []*schema
	aims        []route
}

type maker struct {
	*dice.Dice
	room, depth int
	// fuel is how many more attempts may fail.
	fuel  int
	fault *Unsatisfied
	// atlas is nil unless the values are varied. tame keeps to small letters and digits where a pattern allows.
	atlas *Atlas
	tame  bool
}

const (
	maxDepth     = 64
	failures     = 3000
	triesPerPart = 8
	// maxLength bounds what minLength, minItems and minProperties may ask for.
	maxLength = 1 << 20
)

// Value returns a value of about size bytes at most. With an atlas of the root it is varied. accept has the last word.
func Value(root *schema, atlas *Atlas, choose func(int) int, size int, accept func(any) error) (any, error) {
	for ; ; size /= 16 { // a large value can spend all the fuel on its many parts
		m := &maker{Dice: dice.FromFunc(choose), fuel: failures, atlas: atlas}
		if value, err := m.whole(root, size, accept); err == nil || atlas == nil || size == 0 {
			return value, err
		}
	}
}

func (m *maker) whole(root *schema, size int, accept func(any) error) (any, error) {
	for try := 0; m.fuel > 0; try++ {
		m.room = size >> (try / 4)
		value, ok := m.value(goal{must: []*schema{root}, aims: m.chooseAims()})
		if ok && m.valid(value, root) {
			err := accept(value)
			if err == nil {
				return value, nil
			} else if m.fuel -= failures / 100; m.fuel <= 0 {
				return nil, err
			}
		}
		m.failed()
	}
	return nil, m.fault
}

// failed moves to dice that cannot run out, so that the next attempt differs.
func (m *maker) failed() {
	if m.fuel == failures {
		m.Dice = dice.FromSeed(uint64(m.Below(1<<30)), 0)
	}
	m.fuel--
}

func (m *maker) refuse(keyword string, s *schema) (any, bool) {
	m.fault = &Unsatisfied{keyword, s.Location}
	return nil, false
}

func (m *maker) valid(value any, schemas ...*schema) bool {
	for _, s := range schemas {
		if err, rejected := errors.AsType[*jsonschema.ValidationError](Validate(s, value)); rejected {
			Guard(func() {
				fault := Fault(err)
				m.fault = &Unsatisfied{keyword(fault), fault.SchemaURL}
			})
			return false
		}
	}
	return true
}

func (m *maker) value(g goal) (any, bool) {
	if len(g.must) == 0 {
		g.must = []*schema{{}}
	}
	if m.depth > maxDepth {
		return m.refuse("$ref", g.must[0])
	}
	m.depth++
	defer func() { m.depth-- }()
	for try, room := 0, m.room; try < triesPerPart && m.fuel > 0; try++ {
		m.room = room - 2
		p := &plan{maker: m, frugal: m.room <= 0 && try == 0}
		p.aims = m.keptAims(g.aims, try)
		p.assumeCondition()
		for _, s := range g.must {
			p.require(s)
		}
		for _, s := range g.avoid {
			p.shun(s)
		}
		value, ok := p.example()
		if !ok {
			value, ok = p.build()
		}
		if ok && (!p.doubtful || m.valid(value, g.must...) && !slices.ContainsFunc(g.avoid, func(s *schema) bool { return judge(s, value) == nil })) {
			return value, true
		}
		if m.failed(); m.fault == nil {
			m.refuse("not", g.must[0])
		}
	}
	return nil, false
}

// share is value for one of so many parts that divide the room.
func (m *maker) share(parts int, g goal) (any, bool) {
	kept := int(max(int64(m.room)-2*int64(m.room)/int64(parts+1), 0))
	m.room -= kept
	defer func() { m.room += kept }()
	return m.value(g)
}

var stringsOnly = func() *schema {
	s := &schema{Types: new(jsonschema.Types), DraftVersion: 2020}
	s.Types.Add("string")
	return s
}()
