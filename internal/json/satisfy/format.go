package satisfy

import (
	"maps"
	"math/big"
	"regexp"
	"slices"
	"sync"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/trivium-go/trivium/internal/json/ecma"
)

const (
	datePattern = `[12][0-9]{3}-(0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|2024-02-29|1999-12-31`
	timePattern = `([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]{1,9})?(Z|[+-](0[0-9]|1[0-3]):[03]0)`
	hostPattern = `([a-z][a-z0-9]{0,6}\.)?example\.(com|org|net)`
	pathPattern = `(/[a-z0-9]{1,6}){0,3}(\?[a-z]=[a-z0-9]{1,4}(%20)?)?`
	bytePattern = `([0-9]|[1-9][0-9]|1[0-9][0-9]|2[0-4][0-9]|25[0-5])`
)

// formats holds a pattern for some valid strings of each format.
var formats = map[string]string{
	"date": datePattern, "time": timePattern, "date-time": "(" + datePattern + ")T" + timePattern,
	"duration": `P[1-9][0-9]?[DMWY]|P([1-9]D)?T[1-9][0-9]?[HMS]`,
	"hostname": hostPattern, "idn-hostname": hostPattern,
	"email": `[a-z]{1,6}([.+][a-z0-9]{1,4})?@` + hostPattern, "idn-email": `[a-z]{1,6}@` + hostPattern,
	"ipv4": `(` + bytePattern + `\.){3}` + bytePattern, "ipv6": `([0-9a-f]{1,4}:){7}[0-9a-f]{1,4}|([0-9a-f]{1,4})?::[0-9a-f]{1,4}`,
	"uri": `https?://` + hostPattern + pathPattern, "iri": `https?://` + hostPattern + pathPattern,
	"uri-reference": `(https://` + hostPattern + `)?` + pathPattern, "iri-reference": pathPattern, "uri-template": `/[a-z]{1,5}/\{[a-z]{1,4}\}`,
	"uuid":         `[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}`,
	"json-pointer": `(/([a-z]|~0|~1){0,4}){0,3}`, "relative-json-pointer": `[0-9](#|(/[a-z]{1,4})*)`,
	"regex": `\^?([a-z][*+?]?){0,4}\$?`, "semver": `[0-9]\.[0-9]\.[0-9]`,
	"byte": `([A-Za-z0-9+/]{4})*([A-Za-z0-9+/][AQgw]==)?`, "url": `https?://` + hostPattern + `/[a-z0-9]{0,6}`,
}

// roomyFormats stand in for those above where a pattern or a length must be met too.
var roomyFormats = map[string]string{
	"uuid":  `[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}`,
	"email": `[a-zA-Z0-9]{1,64}@([a-z0-9]{1,30}\.)+[a-z]{2,4}`, "hostname": `([a-z0-9]{1,30}\.)*[a-z]{1,6}`,
	"uri": roomyURL, "iri": roomyURL, "url": roomyURL, "uri-reference": `(/?[a-zA-Z0-9]+)+`, "iri-reference": `(/?[a-zA-Z0-9]+)+`,
}

const roomyURL = `https?://[a-z0-9]{1,20}\.[a-z]{2,4}(/[a-zA-Z0-9]+)*`

var formatPatterns, roomyPatterns = compiled(formats), compiled(roomyFormats)

func compiled(sources map[string]string) func() map[string]*ecma.Pattern {
	return sync.OnceValue(func() map[string]*ecma.Pattern {
		patterns := map[string]*ecma.Pattern{}
		for name, source := range sources {
			patterns[name], _ = ecma.Compile("^(?:" + source + ")$")
		}
		return patterns
	})
}

// The parts of RFC 3986.
const (
	uriCharacter = `(?:[\w\-.~!$&'()*+,;=]|%[0-9a-fA-F]{2})`
	uriAuthority = `//(?:(?:` + uriCharacter + `|:)*@)?(?:\[[0-9a-fA-F:.]+\]|` + uriCharacter + `*)(?::[0-9]*)?`
	uriSegments  = `(?:/(?:` + uriCharacter + `|[:@])*)*`
	uriEnd       = `(?:\?(?:` + uriCharacter + `|[:@/?])*)?(?:#(?:` + uriCharacter + `|[:@/?])*)?`
	uri          = `[a-zA-Z][a-zA-Z0-9+.-]*:(?:` + uriAuthority + `|/?(?:` + uriCharacter + `|[:@])+|/?)` + uriSegments + uriEnd
	uriReference = uri + `|(?:` + uriAuthority + `|(?:` + uriCharacter + `|@)*)` + uriSegments + uriEnd
)

// exactForms holds the grammar of each format for which the validator lets much else pass, such as a blank in a URI.
var exactForms = sync.OnceValue(func() map[string]*regexp.Regexp {
	whole := func(source string) *regexp.Regexp { return regexp.MustCompile("^(?:" + source + ")$") }
	absolute, reference := whole(uri), whole(uriReference)
	return map[string]*regexp.Regexp{
		"uri": absolute, "iri": absolute, "url": absolute, "uri-reference": reference, "iri-reference": reference,
		"byte": whole(`(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?`),
	}
})

// integerBits holds OpenAPI's integer formats. The width of a signed one is negative.
var integerBits = map[string]int{"int8": -8, "int16": -16, "int32": -32, "int64": -64, "uint8": 8, "uint16": 16, "uint32": 32, "uint64": 64}

// IntegerRange returns the bounds of a format such as int32.
func IntegerRange(format string) (least, most *big.Rat, ok bool) {
	bits, ok := integerBits[format]
	low, high := new(big.Int), new(big.Int).Lsh(big.NewInt(1), uint(max(bits, -bits-1)))
	if bits < 0 {
		low.Neg(high)
	}
	return new(big.Rat).SetInt(low), new(big.Rat).SetInt(high.Sub(high, big.NewInt(1))), ok
}

// isHint holds for the formats that the validator does not know. Only varied values keep to them.
func isHint(format string) bool {
	return integerBits[format] != 0 || slices.Contains(textHints, format)
}

var textHints = []string{"byte", "url", "idn-email", "idn-hostname"}

// AssertFormats makes a compiler keep every format that guides the making of values.
func AssertFormats(compiler *jsonschema.Compiler) {
	compiler.AssertFormat()
	for _, name := range slices.AppendSeq(slices.Clone(textHints), maps.Keys(integerBits)) {
		compiler.RegisterFormat(&jsonschema.Format{Name: name, Validate: func(any) error { return nil }})
	}
}

// format returns the name of the format that a value should keep to, or "".
func (m *maker) format(s *schema) string {
	if s.Format == nil || m.atlas == nil && isHint(s.Format.Name) {
		return ""
	}
	return s.Format.Name
}
