package styled

// byteRange is a part of a line's visible text.
type byteRange struct{ start, end int }

// overlay gives style to the text in each of the ordered ranges. A range
// grows to whole characters, so the line keeps its width.
func (l Line) overlay(ranges []byteRange, style Style) Line {
	out := make(Line, 0, len(l)+2*len(ranges))
	base := 0
	for _, span := range l {
		for text := span.text; text != ""; {
			for len(ranges) > 0 && ranges[0].end <= base {
				ranges = ranges[1:]
			}
			size, inside := len(text), false
			if len(ranges) > 0 {
				size, inside = leadingRun(text, ranges[0].start-base, ranges[0].end-base)
			}
			piece := span.withText(text[:size])
			if inside {
				piece.style = style
			}
			out = append(out, piece)
			text, base = text[size:], base+size
		}
	}
	return out
}

// leadingRun measures the first characters of text that all touch the bytes
// from start to end, or that all come before them.
func leadingRun(text string, start, end int) (size int, inside bool) {
	first, _ := FirstGrapheme(text)
	inside = first > start
	for size = first; size < len(text) && size < end; {
		next, _ := FirstGrapheme(text[size:])
		if !inside && size+next > start {
			break
		}
		size += next
	}
	return size, inside
}
