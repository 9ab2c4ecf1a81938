package types

import (
	"encoding"
	"encoding/json"
	"math/big"
	"net"
	"net/netip"
	"reflect"
	"regexp"

	"strconv"
	"strings"
	"time"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/trivium-go/trivium/internal/base/budget"
)

func decodesItself(t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[json.Unmarshaler]()) || readsText(t)
}

func readsText(t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
}

// custom describes a type that decodes itself. Its code cannot be read, so it is asked.
func (r *reflector) custom(t reflect.Type) object {
	switch t {
	case reflect.TypeFor[json.RawMessage]():
		return object{}
	case reflect.TypeFor[time.Time]():
		return object{"type": "string", "format": "date-time"}
	case reflect.TypeFor[net.IP](), reflect.TypeFor[netip.Addr]():
		return object{"type": "string", "anyOf": []any{object{"format": "ipv4"}, object{"format": "ipv6"}}}
	case reflect.TypeFor[big.Int]():
		return object{"type": "integer"}
	}
	p := &probe{t: t, asked: map[string]bool{}}
	if p.marshal(reflect.New(t)); len(p.examples) == 1 && !r.varied {
		return object{"const": p.examples[0]}
	}
	p.smallValues()
	for _, text := range commonTexts {
		p.ask(text)
	}
	for _, word := range p.hints {
		p.ask(strconv.Quote(word))
	}
	if len(p.examples) == 0 {
		return object{"not": object{}}
	}
	return object{"enum": p.examples}
}

// commonTexts are spellings of what programs most often decode by hand.
var commonTexts = []string{
	`"0s"`, `"1s"`, `"250ms"`, `"1h30m"`, `"-5m"`, `"PT1S"`, `"2024-02-29"`, `"23:59:59"`, `"2024-02-29T23:59:59Z"`, `"UTC"`,
	`"https://example.com/a"`, `"a@example.com"`, `"192.0.2.1"`, `"192.0.2.0/24"`, `"192.0.2.1:80"`,
	`"123e4567-e89b-42d3-a456-426614174000"`, `"1.2.3"`, `"v1.2.3"`, `"#ff8800"`, `"10MB"`, `"1"`, `"1.5"`, `"a"`,
	`0`, `1`, `2`, `3`, `100`, `1.5`, `true`, `false`, `[]`, `{}`,
}

// probe gathers the values that a type decodes.
type probe struct {
	t        reflect.Type
	asked    map[string]bool
	examples []any
	// hints holds the words of its refusals, since those of an enum often list its names.
	hints []string
}

var words = regexp.MustCompile(`[\pL\d][\w\pL-]*`)

// ask keeps a text if it decodes. Here a panic is only a refusal.
func (p *probe) ask(text string) {
	if p.asked[text] {
		return
	}
	p.asked[text] = true
	var refusal error
	if budget.Shield(func() { refusal = json.Unmarshal([]byte(text), reflect.New(p.t).Interface()) }) != nil {
		return
	}
	if refusal != nil {
		p.hints = append(p.hints, words.FindAllString(refusal.Error(), -1)...)
	} else if value, err := jsonschema.UnmarshalJSON(strings.NewReader(text)); err == nil {
		p.examples = append(p.examples, value)
	}
}

func (p *probe) marshal(pointer reflect.Value) {
	_ = budget.Shield(func() { // a value that the type cannot write is no example
		if text, err := json.Marshal(pointer.Interface()); err == nil {
			p.ask(string(text))
		}
	})
}

// smallValues tries the constants that iota gives, as counts and as bits, in an integer or a struct that starts with one.
func (p *probe) smallValues() {
	const counts, bits = 64, 31
	for i := range counts + bits {
		n, pointer := int64(i), reflect.New(p.t)
		if i >= counts {
			n = 1 << (i - counts)
		}
		v := pointer.Elem()
		for v.Kind() == reflect.Struct && v.NumField() > 0 {
			v = v.Field(0)
		}
		switch {
		case !v.CanSet():
			return
		case v.CanInt():
			v.SetInt(n)
		case v.CanUint():
			v.SetUint(uint64(n))
		}
		p.marshal(pointer)
	}
}
