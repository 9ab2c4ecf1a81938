package satisfy

import (
	"cmp"
	"hash/crc32"
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/generate/dice"
	"github.com/trivium-go/trivium/internal/json/ecma"
)

// wording is what a string must be like.
type wording struct {
	patterns            []*ecma.Pattern
	length, least, most int
	// own is the patterns but for those of formats, and roomy is the widest one for a format.
	own   []*ecma.Pattern
	roomy *ecma.Pattern
}

func (p *plan) text() (any, bool) {
	n, least, most, ok := p.length("minLength", func(s *schema) (_, _ *int) { return s.MinLength, s.MaxLength }, p.room/2)
	if !ok {
		return nil, false
	}
	w := wording{length: n, least: least, most: most}
	for _, s := range p.must {
		if s.Pattern != nil {
			w.patterns, w.own = append(w.patterns, s.Pattern.(*ecma.Pattern)), append(w.own, s.Pattern.(*ecma.Pattern))
		}
		if name := p.format(s); formats[name] != "" {
			w.patterns, w.roomy = append(w.patterns, formatPatterns()[name]), cmp.Or(roomyPatterns()[name], formatPatterns()[name])
		}
	}
	text := p.compose(w)
	p.room, p.doubtful = p.room-len(text), p.doubtful || len(w.patterns) > 0
	if p.atlas != nil && w.roomy != nil && len(w.own) > 0 { // two texts in a row may pass both, but are seldom like a real one
		return p.reword(w, text)
	}
	// A plain value leaves a rejected text to the validator, whose retries are part of what its seed gives.
	if tolerated := p.tolerates(w, text); tolerated && p.inForm(text) || !tolerated && p.atlas == nil {
		return text, true
	}
	return p.reword(w, text)
}

func (m *maker) compose(w wording) (text string) {
	if len(w.patterns) == 0 {
		return m.Text(w.length)
	} else if len(w.patterns) == 1 || !m.OneIn(2) {
		return m.matching(dice.Pick(m.Dice, w.patterns), w.least, w.most)
	}
	// Patterns that are not anchored can each have a part.
	for i, shift := 0, m.Below(len(w.patterns)); i < len(w.patterns); i++ {
		text += m.matching(w.patterns[(i+shift)%len(w.patterns)], (w.least+i)/len(w.patterns), w.most)
	}
	return text
}

// reword seeks a plainer text in place of one that misses. It has dice of its own, so that the rest of the value stays as it is.
func (p *plan) reword(w wording, missed string) (any, bool) {
	const tries = 24
	m := &maker{Dice: dice.FromSeed(uint64(crc32.ChecksumIEEE([]byte(missed))), 0), tame: true}
	for try := range tries {
		var text string
		if w.roomy != nil && try < tries/2 {
			text = m.spell(w.roomy, w.own, w.least, w.most)
		} else {
			text = m.compose(w)
		}
		if p.tolerates(w, text) && p.inForm(text) {
			return text, true
		}
	}
	p.fuel -= tries
	if i := slices.IndexFunc(p.must, func(s *schema) bool { return s.Format != nil }); i >= 0 && !p.inForm(missed) {
		return p.refuse("format", p.must[i])
	}
	return missed, true // for the validator to name the fault
}

// tolerates reports whether a text passes the validator's keywords for strings.
func (p *plan) tolerates(w wording, text string) bool {
	n := utf8.RuneCountInString(text)
	return w.least <= n && n <= w.most && !slices.ContainsFunc(p.must, func(s *schema) bool {
		return s.Pattern != nil && !s.Pattern.MatchString(text) || s.Format != nil && s.Format.Validate(text) != nil
	})
}

func (p *plan) inForm(text string) bool {
	return !slices.ContainsFunc(p.must, func(s *schema) bool {
		if s.Format == nil {
			return false
		}
		form := exactForms()[p.format(s)]
		return form != nil && !form.MatchString(text)
	})
}
