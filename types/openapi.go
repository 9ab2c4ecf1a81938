package types

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/json/satisfy"
)

// dialect says which of OpenAPI's own keywords are in force. The zero value is plain JSON Schema.
type dialect struct{ formats, nullable bool }

func dialectOf(document any) dialect {
	root, _ := document.(object)
	version, isOpenAPI := root["openapi"].(string)
	_, isSwagger := root["swagger"].(string)
	return dialect{formats: isOpenAPI || isSwagger, nullable: isSwagger || strings.HasPrefix(version, "3.0")}
}

// standard returns a part of a document in the keywords of JSON Schema 2020-12. Every part keeps its pointer, but for those that [orNull] moves.
// isNames means that the keys of the part are the names of properties.
func (d dialect) standard(part any, isNames bool) any {
	switch part := part.(type) {
	case []any:
		items := make([]any, len(part))
		for i, item := range part {
			items[i] = d.standard(item, false)
		}
		return items
	case object:
		s := maps.Clone(part)
		for key, member := range part {
			if isNames || key != "enum" && key != "const" {
				s[key] = d.standard(member, !isNames && key == "properties")
			}
		}
		if !isNames {
			d.rewrite(s)
		}
		return s
	}
	return part
}

func (d dialect) rewrite(s object) {
	for exclusive, bound := range map[string]string{"exclusiveMinimum": "minimum", "exclusiveMaximum": "maximum"} {
		if isExclusive, isFlag := s[exclusive].(bool); isFlag {
			if delete(s, exclusive); isExclusive && s[bound] != nil {
				s[exclusive] = s[bound]
			}
		}
	}
	format, _ := s["format"].(string)
	if least, most, isInteger := satisfy.IntegerRange(format); isInteger {
		narrow(s, "minimum", least, 1)
		narrow(s, "maximum", most, -1)
	}
	if d.nullable && s["nullable"] == true {
		orNull(s)
	}
}

// narrow sets a bound, unless the schema has one that is further in the direction of sign.
func narrow(s object, keyword string, bound *big.Rat, sign int) {
	if own, isNumber := new(big.Rat).SetString(fmt.Sprint(s[keyword])); s[keyword] == nil || isNumber && bound.Cmp(own) == sign {
		s[keyword] = json.Number(bound.RatString())
	}
}

// orNull lets a schema accept null. An enum must list it, as OpenAPI 3.0.3 says.
func orNull(s object) {
	if name, ok := s["type"].(string); ok && name != "null" {
		s["type"] = []any{name, "null"}
	}
	// A reference can have nothing beside it, so authors wrap it in allOf and put nullable there.
	inner := object{}
	for keyword := range s {
		if slices.Contains([]string{"$ref", "allOf", "anyOf", "oneOf"}, keyword) {
			inner[keyword] = s[keyword]
			delete(s, keyword)
		}
	}
	if len(inner) > 0 {
		maps.Copy(s, nullable(inner))
	}
}
