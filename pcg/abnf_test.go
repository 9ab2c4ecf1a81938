package pcg_test

import (
	"fmt"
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

const pastedSection = `
2.1.  Greetings

   A greeting is sent first, and names the sender.  Its form is as
   follows:
   greeting = "hi" SP name     ; a comment, with three words.
              / "yo"

Author                       Standards Track                    [Page 7]
\f
RFC 9999                       Greetings                    January 2020

              / "hey"

      Note: a name is never empty, and has no blanks.

      +---------+
      | a table |
      +---------+

   name  = 1*ALPHA
   ALPHA =/ "_"
   SP    = <Defined in RFC 5234>
   other = host

Appendix A.  Collected ABNF

   name = 1*ALPHA
`

func TestABNFSectionAsPasted(t *testing.T) {
	g := must(pcg.LoadABNF(strings.ReplaceAll(pastedSection, `\f`, "\f"), pcg.Options{}))
	roundTrip(t, g, "hi a_", `(greeting "hi " (name ((ALPHA "a") (ALPHA "_"))))`)
	roundTrip(t, g, "hey", `(greeting "hey")`)
	var notes []string
	for _, n := range g.Notes() {
		notes = append(notes, n.String())
	}
	assert.Equal(t, []string{
		"2:1: this paragraph and 4 more are not ABNF, and are left out",
		"24:12: these rules are not defined, so the start rule must not reach them: host",
		"6:4: the start rule is greeting, since it is the first",
	}, notes)
	_, err := must(g.Rule("other")).Parse(t.Context(), "")
	assert.ErrorContains(t, err, "24:12: unknown rule host")
}

func TestWhatASectionHoldsBesideRules(t *testing.T) {
	const prose = "1.  Words\n\n   This is said in words.\n\n"
	for name, c := range map[string]struct{ section, accepts, note, fault string }{
		"an example":            {section: "   a = \"x\"\n\n   a=b; c=d", accepts: "x"},
		"a caption":             {section: "   a = \"x\"\n\n         Figure One\n", accepts: "x"},
		"a rule that goes on":   {section: "   a = \"x\"\n\n       b b\n   b = \"y\"", accepts: "xyy"},
		"a reference, replaced": {section: "   a = b\n   b = <see below>\n\n   b = \"y\"", accepts: "y"},
		"a reference by name":   {section: "   a = <b, see [RFC1], Section 2>\n   b = \"y\"", accepts: "y"},
		"a list, written out":   {section: "   a = 1#b\n   b = \"y\"\n\n   a = *( \",\" OWS ) b *( OWS \",\" [ OWS b ] )", accepts: "y, y"},
		"pseudocode":            {section: "   a = \"x\"\n\n   age = now - date;", accepts: "x", note: "not ABNF and are left out: age at line 7"},
		"a clash, not reached":  {section: "   a = \"x\"\n   b = \"y\"\n   b = \"z\"", accepts: "x", note: "defined in two ways, so the start rule must not reach them: b"},
		"a clash, reached":      {section: "   a = b\n   b = \"y\"\n   B = \"z\"", fault: "7:4: B is already defined, as b at line 6"},
		"a broken rule":         {section: "   a = b\n   b = \"y\" | \"z\"", fault: `6:12: `},
	} {
		g, err := pcg.LoadABNF(prose+c.section, pcg.Options{})
		if err == nil {
			assert.Contains(t, fmt.Sprint(g.Notes()), c.note, name)
			_, err = g.Parse(t.Context(), c.accepts)
		}
		if c.fault == "" {
			assert.NoError(t, err, name)
		} else {
			assert.ErrorContains(t, err, c.fault, name)
		}
	}
}

func TestABNFWithoutProseLosesNoLine(t *testing.T) {
	roundTrip(t, must(pcg.LoadABNF("a = \"x\"\n\n/ b b b\n\nb =\n\n\"y\"", pcg.Options{})), "yyy", `(a (b "y") (b "y") (b "y"))`)
	_, err := pcg.LoadABNF("a = \"x\"\n\n| \"y\"", pcg.Options{})
	assert.ErrorContains(t, err, "3:1: unexpected")
}

func TestListsOfHTTP(t *testing.T) {
	const rules = "some = 1#word\nany = #word\nfew = 2#3DIGIT\none = #1word\nword = 1*ALPHA"
	g := must(pcg.LoadABNF(rules, pcg.Options{}))
	roundTrip(t, g, "a, b", `(some ((word "a") (word "b")))`)
	assert.Equal(t, `(some ((word "a") (word "b")))`, must(g.Parse(t.Context(), ", a ,\t,b,")).String())
	for _, text := range generated(t, g, pcg.GenerateOptions{MaxSize: 30}, 20) {
		assert.Regexp(t, `^[A-Za-z]+(, [A-Za-z]+)*$`, text)
	}
	for rule, verdicts := range map[string]map[string]bool{
		"some": {"": false, ",": false, "a b": false},
		"any":  {"": true, ", ,": true, "a,b": true},
		"few":  {"1": false, "1,,2": true, "1,2,3": true, "1,2,3,4": false},
		"one":  {"": true, "a": true, "a,b": false},
	} {
		for text, isValid := range verdicts {
			_, err := must(g.Rule(rule)).Parse(t.Context(), text)
			assert.Equal(t, isValid, err == nil, "%s %q", rule, text)
		}
	}
}

// The text has more readings than any limit allows, and each line is tried as a field first.
func TestFirstOfVeryManyReadings(t *testing.T) {
	const rules = `
		mail  = *field LF *(*text LF)
		field = 1*ALPHA ":" *(*SP *(text *LF)) LF
		text  = %x20-7E`
	g := must(pcg.LoadABNF(rules, pcg.Options{})).First()
	text := "To: you\nCc: me\n\n" + strings.Repeat("a line of some words\n", 2000)
	assert.Equal(t, text, must(g.Format(t.Context(), text, pcg.PrintOptions{})))
	_, err := g.Parse(t.Context(), text[:3000]+"é")
	assert.ErrorContains(t, err, `unexpected "é"`)
}

func TestPatternWhereARareBlankIsAText(t *testing.T) {
	g := must(pcg.LoadABNF("c = \"(\" t \")\"\nt = ALPHA / %d11 / %d12\n", pcg.Options{}))
	assert.Len(t, must(must(g.Pattern("($x)", pcg.PatternOptions{})).Find(t.Context(), "(a)")), 1)
}
