package types

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/json/satisfy"
)

// dialect says which of OpenAPI's own keywords are in force. The zero value is plain JSON Schema.
// Before 3.1 it is old: it has nullable, and ignores what stands beside a $ref.
type dialect struct{ formats, old bool }

func dialectOf(document any) dialect {
	root, _ := document.(object)
	version, isOpenAPI := root["openapi"].(string)
	_, isSwagger := root["swagger"].(string)
	return dialect{formats: isOpenAPI || isSwagger, old: isSwagger || strings.HasPrefix(version, "3.0")}
}

// checkPart refuses a part of an OpenAPI document that is no schema, since it would accept anything.
func checkPart(pointer string, part *jsonschema.Schema) {
	if !schemaPlaces.MatchString(pointer) && part.Types == nil && len(part.Properties)+len(part.AllOf)+len(part.AnyOf)+len(part.OneOf) == 0 {
		budget.Abort(fmt.Errorf("#%s is no schema; in an OpenAPI document those are at #/components/schemas/NAME, or end in /schema", source.Visible(pointer)))
	}
}

var schemaPlaces = regexp.MustCompile(`^/(components/schemas|definitions)/.|/schema(/|$)`)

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
			if isNames || key != "enum" && key != "const" && key != "example" {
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
	if example, given := s["example"]; given && s["examples"] == nil {
		s["examples"] = []any{example}
	}
	if _, isReference := s["$ref"].(string); isReference && d.old {
		maps.DeleteFunc(s, func(keyword string, _ any) bool { return keyword != "$ref" && keyword != "nullable" })
	}
	format, _ := s["format"].(string)
	if least, most, isInteger := satisfy.IntegerRange(format); isInteger {
		narrow(s, "minimum", least, 1)
		narrow(s, "maximum", most, -1)
	}
	if d.old && s["nullable"] == true {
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
