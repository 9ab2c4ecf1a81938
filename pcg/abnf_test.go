package pcg_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/trivium-go/trivium/pcg"
)

const linkABNF = `
   ; as pasted from a document
   Link    = Scheme ":" *( "/" part ) [ %s"End" ]
   scheme  = 1*ALPHA        ; any case
   part    = 2DIGIT
             / %x41-43.2E
   PART    =/ "x" 0<never reached>
   other   = <in words>
`

func TestABNF(t *testing.T) {
	text := strings.ReplaceAll(linkABNF, "%x41-43.2E", "%x41.2E / %d66-67")
	for _, lineEnd := range []string{"\n", "\r\n"} {
		g := must(pcg.LoadABNF(strings.ReplaceAll(text, "\n", lineEnd), pcg.Options{}))
		roundTrip(t, g, "aB:/12/A./XEnd", `(Link (scheme "aB") ":" (("/" (part "12")) ("/" (part "A.")) ("/" (part "X"))) "End")`)
		_, err := g.Parse(t.Context(), "a:/12end")
		assert.ErrorAs(t, err, new(*pcg.SyntaxError))
		generated(t, g, pcg.GenerateOptions{MaxSize: 30}, 20)
		_, err = must(g.Rule("OTHER")).Parse(t.Context(), "")
		assert.ErrorContains(t, err, "8:14: other reaches the prose value <in words>")
	}
}

func TestABNFChoiceIsUnorderedAndRepeatsGiveBack(t *testing.T) {
	roundTrip(t, must(pcg.LoadABNF(`s = ("a" / "ab") *"c" "c"`, pcg.Options{})), "abcc", `(s "abcc")`)
}

func TestWrongABNF(t *testing.T) {
	for text, want := range map[string]string{
		linkABNF: "6:23", "a = diget": "1:5: unknown rule diget; did you mean digit?", "a = \"x": "1:5", "a = %x110000": "1:", "a = 3*2\"x\"": "1:5", "a = \"x\"\na = \"y\"": "2:1",
	} {
		_, err := pcg.LoadABNF(text, pcg.Options{})
		assert.ErrorContains(t, err, want)
	}
}
