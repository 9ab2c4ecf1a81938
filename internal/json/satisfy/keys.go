package satisfy

import (
	"slices"
	"strconv"
	"unsafe"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/santhosh-tekuri/jsonschema/v6/kind"
)

// Keys finds the object that a propertyNames fault is about.
//
// The validator gives such a fault a location of the right length, whose tokens it goes on to
// overwrite. It does hand back the very string of the key. Equal keys may stand in objects that
// the keyword does not govern, so each key gets an address of its own, which maps to its object.
//
// The validator does the same to contentSchema, which is never asserted here.
type Keys map[*byte]*place

// place is a location, read from its last token up. The root is nil.
type place struct {
	up    *place
	token string
}

// Track returns a copy of a decoded value, to be validated in its stead.
func (k Keys) Track(value any) any { return k.track(value, nil) }

func (k Keys) track(value any, at *place) any {
	switch v := value.(type) {
	case []any:
		array := make([]any, len(v))
		for i, item := range v {
			array[i] = k.track(item, &place{at, strconv.Itoa(i)})
		}
		return array
	case map[string]any:
		object := make(map[string]any, len(v))
		for key, item := range v {
			own := &append([]byte(key), 0)[0] // the spare byte gives even "" an address
			k[own], object[unsafe.String(own, len(key))] = at, k.track(item, &place{at, key})
		}
		return object
	}
	return value
}

// Relocate corrects the locations in the rejection of a tracked value, or of a part of one.
// A fault whose key is not tracked gets the location of the error that holds it.
func (k Keys) Relocate(err *jsonschema.ValidationError) {
	for _, cause := range err.Causes {
		if name, ok := cause.ErrorKind.(*kind.PropertyNames); !ok {
			k.Relocate(cause)
		} else if at, tracked := k[unsafe.StringData(name.Property)]; tracked {
			cause.InstanceLocation = at.last(len(cause.InstanceLocation))
		} else {
			cause.InstanceLocation = err.InstanceLocation
		}
	}
}

// last returns the last n tokens, which lead here from the part that was validated.
func (p *place) last(n int) (tokens []string) {
	for ; p != nil && len(tokens) < n; p = p.up {
		tokens = append(tokens, p.token)
	}
	slices.Reverse(tokens)
	return tokens
}

func blamesKey(err *jsonschema.ValidationError) bool {
	_, ok := err.ErrorKind.(*kind.PropertyNames)
	return ok || slices.ContainsFunc(err.Causes, blamesKey)
}
