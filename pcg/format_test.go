package pcg_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/trivium-go/trivium/pcg"
)

// Each example has a text and its formatted form.
func TestFormatKeepsComments(t *testing.T) {
	for _, e := range examples(t, "format") {
		t.Run(e.name, func(t *testing.T) {
			formatted := func(text string) string {
				return withNewline(must(e.grammar.Format(t.Context(), text, pcg.PrintOptions{})))
			}
			assert.Equal(t, e.texts[1], formatted(e.texts[0]))
			assert.Equal(t, e.texts[1], formatted(e.texts[1]))
		})
	}
}

func TestFormatRefusesACommentThatHasNoPlace(t *testing.T) {
	g := must(pcg.Load(`ns[($n . $ns)] <=> $n:[0-9] ns[$ns];  ns[$ns] <=> "<" [^>]* ">" ns[$ns];  ns[()] <=> "";`, pcg.Options{}))
	assert.Equal(t, "12", must(g.Format(t.Context(), "1<>2", pcg.PrintOptions{})))
	_, err := g.Format(t.Context(), "1<why not>2", pcg.PrintOptions{})
	assert.ErrorContains(t, err, "1:3: the printed text has no place for this comment")
}

func withNewline(text string) string {
	if text == "" || text[len(text)-1] != '\n' {
		return text + "\n"
	}
	return text
}
