package diagram

import (
	"fmt"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

func textWidth(text string) (width int) {
	const firstWide = 0x2e80 // East Asian scripts and emoji take two cells
	for _, c := range source.Visible(text) {
		if width += charWidth; c >= firstWide {
			width += charWidth
		}
	}
	return width
}

func box(text, class string, rounding int) shape {
	width := textWidth(text) + 2*gap
	return shape{width, halfBox, halfBox, func(c *canvas, x, y int) {
		fmt.Fprintf(&c.Builder, `<rect x="%d" y="%d" width="%d" height="%d" rx="%d" class="%s"/>`+"\n", x, y-halfBox, width, 2*halfBox, rounding, class)
		c.text(x+width/2, y+4, "label", text)
	}}
}

func sequence(parts []shape) shape {
	s := shape{width: gap * max(len(parts)-1, 0)}
	for _, p := range parts {
		s.width, s.above, s.below = s.width+p.width, max(s.above, p.above), max(s.below, p.below)
	}
	s.draw = func(c *canvas, x, y int) {
		for i, p := range parts {
			if i > 0 {
				c.path("M%d %dh%d", x-gap, y, gap)
			}
			p.draw(c, x, y)
			x += p.width + gap
		}
	}
	return s
}

func choice(parts []shape) shape {
	if len(parts) < 2 {
		return sequence(parts)
	}
	s, drops := shape{above: parts[0].above}, make([]int, len(parts))
	for i, p := range parts {
		if i > 0 {
			drops[i] = max(s.below+gap+p.above, drops[i-1]+2*radius)
		}
		s.width, s.below = max(s.width, p.width+4*radius), drops[i]+p.below
	}
	s.draw = func(c *canvas, x, y int) {
		for i, p := range parts {
			if after := s.width - 4*radius - p.width; i == 0 {
				c.path("M%d %dh%dm%d 0h%d", x, y, 2*radius, p.width, after+2*radius)
			} else {
				c.path("M%d %dq%[3]d 0 %[3]d %[3]dv%[4]dq0 %[3]d %[3]d %[3]dm%[5]d 0h%[6]dq%[3]d 0 %[3]d -%[3]dv-%[4]dq0 -%[3]d %[3]d -%[3]d",
					x, y, radius, drops[i]-2*radius, p.width, after)
			}
			p.draw(c, x+2*radius, y+drops[i])
		}
	}
	return s
}

func loop(inner shape) shape {
	drop := max(inner.below+gap, 2*radius)
	return shape{inner.width + 2*radius, inner.above, drop, func(c *canvas, x, y int) {
		c.path("M%d %dh%[3]dm%[4]d 0h%[3]dm-%[3]d 0q%[3]d 0 %[3]d %[3]dv%[5]dq0 %[3]d -%[3]d %[3]dh-%[4]dq-%[3]d 0 -%[3]d -%[3]dv-%[5]dq0 -%[3]d %[3]d -%[3]d",
			x, y, radius, inner.width, drop-2*radius)
		inner.draw(c, x+radius, y)
	}}
}

func repeat(b *syntax.Body, s shape) shape {
	if b.Max != 1 {
		s = loop(s)
	}
	if b.Min == 0 {
		s = choice([]shape{sequence(nil), s})
	}
	if b.Possessive || b.Min > 1 || b.Max != 1 && b.Max != syntax.Unbounded {
		s = frame(b.RepeatSign(), s)
	}
	return s
}

func frame(note string, inner shape) shape {
	const noteHeight = 14
	width := max(inner.width+2*gap, textWidth(note))
	above, below := inner.above+gap/2, inner.below+gap/2
	return shape{width, above + noteHeight, below, func(c *canvas, x, y int) {
		fmt.Fprintf(&c.Builder, `<rect x="%d" y="%d" width="%d" height="%d" class="frame"/>`+"\n", x, y-above, width, above+below)
		c.text(x, y-above-4, "note", note)
		c.path("M%d %dh%dm%d 0h%d", x, y, gap, inner.width, width-gap-inner.width)
		inner.draw(c, x+gap, y)
	}}
}
