package ir

import "math"

// Located is a term and its span. It is half the size of an Event, for a parse that reports many and needs no more of them.
type Located struct {
	Term       Term
	Start, End uint32
	// Link and Note are for whoever holds the list.
	Link, Note int32
}

// MaxLocated is the length of the longest text whose spans a Located can hold.
const MaxLocated = min(math.MaxUint32, math.MaxInt)
