package bind

import "github.com/trivium-go/trivium/internal/base/term"

// The tags of the terms that a view shows: (obj (key . value)...), (arr value...), and (moment "text") for a date or a time in ISO 8601.
const (
	MembersTag = "obj"
	ListTag    = "arr"
	MomentTag  = "moment"
)

// View shows a document as nested members, for a grammar whose terms follow the text in some other way.
type View struct {
	// Tag is the struct tag that names a key, after "pcg".
	Tag string
	// Show returns the members of a document. If made is set, it hears of each list that Show makes, and of the term that this stands for.
	Show func(document term.Term, made func(shown, origin term.Term)) term.Term
	// Store returns the document that shows as some members, and is otherwise most like an old one, which may be ().
	// For a list within the members, origin gives the term of the old document that it takes the place of.
	Store func(old, members term.Term, origin func(shown term.Term) (term.Term, bool)) term.Term
}
