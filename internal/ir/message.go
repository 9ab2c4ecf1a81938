package ir

import "strings"

// Message is the @error of an action.
type Message struct {
	// Parts is the text around the values. Sources is the variables whose text to point at, the best first.
	Parts           []string
	Values, Sources []Term
}

// Need says how much an item matters to the reader of a message, when it fails at its start.
type Need uint8

// The needs.
const (
	Optional Need = iota // it starts its clause, or may match nothing
	Required             // its clause has begun, and cannot do without it
	Operator             // it would lengthen a match that is already whole, with another operand
	Suffix               // the same, as a call or an index does
)

// Cue is what an item means in its clause.
type Cue struct {
	Need Need
	// Ends is set on a fixed text that a clause requires, and reads last.
	Ends bool
	// Opens is the text of an opening bracket, quote or keyword that starts at this item.
	Opens string
	// Closes is set on the item that starts the closing one, and is the text of that. Opener is the other's text and index.
	Closes, Opener string
	OpenerIndex    int
}

// Called returns what a message calls the rule.
func (r *Rule) Called() string {
	if r.Label != "" {
		return r.Label
	}
	return strings.TrimLeft(r.Name[strings.LastIndexByte(r.Name, '.')+1:], "_")
}
