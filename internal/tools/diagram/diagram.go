// Package diagram draws a grammar's rules as railroad diagrams in SVG.
package diagram

import (
	"encoding/xml"
	"fmt"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// Sizes, in pixels.
const (
	charWidth = 8
	halfBox   = 12
	radius    = 10
	gap       = 10
	margin    = 20
)

// shape is a piece of track. It is entered on the left and left on the right, at one height.
type shape struct {
	width, above, below int
	draw                func(c *canvas, x, y int)
}

type canvas struct{ strings.Builder }

func (c *canvas) path(format string, args ...any) {
	fmt.Fprintf(&c.Builder, `<path d="`+format+"\"/>\n", args...)
}

func (c *canvas) text(x, y int, class, text string) {
	fmt.Fprintf(&c.Builder, `<text x="%d" y="%d" class="%s">`, x, y, class)
	_ = xml.EscapeText(c, []byte(source.Visible(text))) // a Builder never fails
	c.WriteString("</text>\n")
}

const style = `<style>path{fill:none;stroke:#444;stroke-width:1.5}rect{stroke:#444;stroke-width:1.5}` +
	`text{font:13px "DejaVu Sans Mono",monospace;text-anchor:middle;fill:#111;white-space:pre}.title{font-weight:bold;text-anchor:start}` +
	`.note{font-size:11px;text-anchor:start;fill:#555}rect.text{fill:#e3f2dd}rect.rule{fill:#dfe9f7}rect.frame{fill:none;stroke:#999;stroke-dasharray:4 3}</style>`

// SVG draws each grammar rule of the statements, and of the extensions among them.
func SVG(statements []*syntax.Statement) string {
	var body canvas
	width, y := 0, margin
	for _, r := range survey(statements).gather(statements, "") {
		s := r.shape
		body.text(margin, y+halfBox, "title", r.title)
		y += 2*halfBox + s.above
		body.path("M%d %dv12m0 -6h%dm%d 0h%dm0 -6v12", margin, y-6, margin, s.width, margin)
		s.draw(&body, 2*margin, y)
		width, y = max(width, s.width+4*margin, textWidth(r.title)+2*margin), y+s.below+margin
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d">`+"\n%s\n"+
		`<rect width="100%%" height="100%%" fill="white" style="stroke:none"/>`+"\n%s</svg>\n", max(width, margin), y, style, body.String())
}
