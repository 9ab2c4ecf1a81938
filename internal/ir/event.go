package ir

// Event is one match of a named rule or of a Part, between two offsets.
type Event struct {
	Rule       string
	Start, End int
	Term       Term
	// Rule is empty for a Spot, and where one of these is set. Gap is for a gap between lexemes.
	Gap  *Lexicon
	Part *Part
}

// Part marks a clause whose text spells one piece of the term.
type Part struct {
	Clause *Clause
	// Term is the pattern of that piece: the argument Arg, or with First its first element.
	Term  Term
	Arg   int
	First bool
	// Items is how many of the clause's items read it.
	Items int
	// Leaf means that nothing inside the text is a part, List that the piece is a list
	// with no tag, and Brackets that the clause only puts text around another part.
	Leaf, List, Brackets bool
	// Comment marks a clause that spells no piece, and reads a comment.
	Comment bool
}

// Parts holds the clauses to report.
type Parts map[*Clause]*Part

// GapTrimmer takes the gap after a rule's last lexeme out of its span. It must see the events in order.
type GapTrimmer struct{ start, end int }

// Keeps trims the match of a rule, or notes a gap and reports false.
func (t *GapTrimmer) Keeps(e *Event) bool {
	switch {
	case e.Gap != nil && e.Start == t.end:
		t.end = e.End
	case e.Gap != nil:
		t.start, t.end = e.Start, e.End
	case e.End == t.end:
		e.End = max(e.Start, t.start)
	}
	return e.Gap == nil
}
