package filter

// Completer cycles through the candidates as tab is pressed again on unchanged
// text. The zero value is ready to use.
type Completer struct {
	candidates []Candidate
	chosen     int
}

// Next returns the query and cursor after a press of tab, which are unchanged if nothing fits.
func (c *Completer) Next(text string, cursor int, seen Seen) (newText string, newCursor int) {
	return c.step(text, cursor, seen, 1)
}

// Previous is like [Completer.Next], but goes through the candidates backwards.
func (c *Completer) Previous(text string, cursor int, seen Seen) (newText string, newCursor int) {
	return c.step(text, cursor, seen, -1)
}

// Choices returns the candidates to show and the index of the one in the text.
// There are none once the user has typed or moved on, or when only one fitted.
func (c *Completer) Choices(text string, cursor int) (candidates []Candidate, chosen int) {
	if len(c.candidates) < 2 || c.candidates[c.chosen].Text != text || c.candidates[c.chosen].Cursor != cursor {
		return nil, 0
	}
	return c.candidates, c.chosen
}

func (c *Completer) step(text string, cursor int, seen Seen, direction int) (string, int) {
	next := c.chosen + direction
	if cycling, _ := c.Choices(text, cursor); cycling == nil {
		c.candidates, next = Complete(text, cursor, seen), min(direction, 0)
	}
	if len(c.candidates) == 0 {
		return text, cursor
	}
	c.chosen = (next + len(c.candidates)) % len(c.candidates)
	return c.candidates[c.chosen].Text, c.candidates[c.chosen].Cursor
}
