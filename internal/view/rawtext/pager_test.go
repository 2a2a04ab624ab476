package rawtext

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/text/styled"
)

func numbered(format string, count int) string {
	var out strings.Builder
	for i := range count {
		fmt.Fprintf(&out, format, i)
	}
	return out.String()
}

func withoutSpace(text string) string {
	return strings.Join(strings.Fields(text), "")
}

func TestAPagerReachesEveryLine(t *testing.T) {
	lines, words, wide := numbered("line %d\r\n", 6000), numbered("word%d ", 6000), numbered("見%d", 6000)
	pairs := numbered("k%d=v&", 4000) + "big=" + numbered("%d.", 60_000) + "&last=1"
	for name, c := range map[string]struct {
		chunks Chunks
		want   string
	}{
		"lines":     {Text(lines, 40), lines},
		"one line":  {Text(words, 40), words},
		"no spaces": {Text(wide, 41), wide},
		"HTML":      {Source(numbered(`<a id="%d">x</a>`, 3000), 40), numbered(`<a id="%d">x</a>`, 3000)},
		"form":      {Form(pairs, 40), strings.ReplaceAll(pairs, "&", "")},
	} {
		pager := NewPager(t.Context(), c.chunks)
		var seen []styled.Line
		for top := 0; top < pager.Len(); top += 37 {
			seen = append(seen, pager.Lines(top, top+37)...)
		}
		if len(seen) != pager.Len() || withoutSpace(strings.Join(texts(seen), "")) != withoutSpace(c.want) {
			t.Errorf("%s: the %d lines seen, of %d, are not the body", name, len(seen), pager.Len())
		}
	}
}

func TestAPagerBuildsOnlyWhatIsInView(t *testing.T) {
	built := 0
	pager := NewPager(t.Context(), func(yield func(Chunk) bool) {
		for chunk := range Hex(make([]byte, 1<<17), 80) {
			yield(func() []styled.Line { built++; return chunk() })
		}
	})
	built = 0
	pager.Lines(pager.Len()-20, pager.Len())
	last := pager.Lines(pager.Len()-1, pager.Len()+5)
	if built != 1 || len(last) != 1 || !strings.HasPrefix(last[0].String(), "0001fff0  00") {
		t.Errorf("built %d chunks for %q", built, last)
	}
}

func TestAPagerFindsAPhraseOnceEvenAcrossChunks(t *testing.T) {
	chunks := Text(strings.Repeat("one\ntwo\nthree\n", 4000), 40)
	lines, _ := chunks.Lines(0)
	for _, phrase := range []string{"two three one", "two", "three one", "one two"} {
		got, want := NewPager(t.Context(), chunks).Search(t.Context(), phrase), styled.Search(lines, phrase)
		if !slices.Equal(got, want) {
			t.Errorf("%q: %d matches, want %d", phrase, len(got), len(want))
		}
	}
}

func TestALongLineStaysWholeWithoutAWidth(t *testing.T) {
	long := strings.Repeat("x", 5*chunkBytes)
	lines, _ := Text(long+"\n"+long, 0).Lines(0)
	expectRows(t, lines, long, long)
}
