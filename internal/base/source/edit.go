package source

// Edit replaces the bytes of a text from Start up to End.
type Edit struct {
	Start, End int
	Text       string
}

// Apply returns the edited text.
func (e Edit) Apply(text string) string { return text[:e.Start] + e.Text + text[e.End:] }

// After returns where an offset, at End or past it, is in the edited text.
func (e Edit) After(offset int) int { return offset + len(e.Text) - (e.End - e.Start) }

// Before returns where an offset of the edited text was. One within the new text goes to Start.
func (e Edit) Before(offset int) int {
	if offset < e.After(e.End) {
		return min(offset, e.Start)
	}
	return offset - e.After(0)
}
