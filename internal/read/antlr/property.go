package antlr

import (
	"strings"
	"sync"
	"unicode"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/source"
)

// derived holds the properties that Unicode defines by others, and Go has no table for. A name after "-" is taken away.
var derived = map[string]string{
	"alphabetic": "L Nl Other_Alphabetic Other_Lowercase Other_Uppercase",
	"lowercase":  "Ll Other_Lowercase",
	"uppercase":  "Lu Other_Uppercase",
	"math":       "Sm Other_Math",
	"idstart":    "L Nl Other_ID_Start -Pattern_Syntax -Pattern_White_Space",
	"idcontinue": "L Nl Other_ID_Start Mn Mc Nd Pc Other_ID_Continue -Pattern_Syntax -Pattern_White_Space",
}

var shortNames = map[string]string{
	"alpha": "alphabetic", "lower": "lowercase", "upper": "uppercase", "ids": "idstart", "idc": "idcontinue", "wspace": "whitespace", "space": "whitespace",
}

// loose returns a name without what Unicode ignores in it.
func loose(name string) string {
	return strings.ToLower(strings.NewReplacer("_", "", "-", "", " ", "").Replace(name))
}

// tables holds Go's name for each loose one.
var tables = sync.OnceValue(func() map[string]string {
	names := map[string]string{}
	for _, group := range []map[string]*unicode.RangeTable{unicode.Properties, unicode.Scripts, unicode.Categories} {
		for name := range group {
			names[loose(name)] = name
		}
	}
	for alias, name := range unicode.CategoryAliases {
		names[loose(alias)] = name
	}
	return names
})

// property returns the characters of \p{name}.
func property(at source.Pos, written string) (chars charset.Set) {
	name := loose(written)
	for _, prefix := range []string{"generalcategory=", "gc=", "script=", "sc="} {
		name = strings.TrimPrefix(name, prefix)
	}
	if long, ok := shortNames[name]; ok {
		name = long
	}
	parts := strings.Fields(derived[name] + " " + tables()[name])
	if len(parts) == 0 {
		at.Refuse(`\p{%s} is not known: there are the general categories, the scripts, and simple properties such as White_Space and ID_Start`, source.Visible(written))
	}
	for _, part := range parts {
		table, without := strings.CutPrefix(part, "-")
		if set, _ := charset.Property(table); without {
			chars = chars.Minus(set)
		} else {
			chars = chars.Union(set)
		}
	}
	return chars
}

// folded returns a range in both letter cases, as caseInsensitive has it: only one whose ends are of one case has a twin.
func folded(r charset.Range) []charset.Range {
	lower := charset.Range{Lo: unicode.ToLower(r.Lo), Hi: unicode.ToLower(r.Hi)}
	upper := charset.Range{Lo: unicode.ToUpper(r.Lo), Hi: unicode.ToUpper(r.Hi)}
	if (lower.Lo == r.Lo) != (lower.Hi == r.Hi) || lower.Hi-lower.Lo != upper.Hi-upper.Lo || lower.Hi < lower.Lo {
		return []charset.Range{r}
	}
	return []charset.Range{r, lower, upper}
}
