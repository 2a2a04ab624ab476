package compare

import (
	"slices"

	"github.com/aymanbagabas/go-udiff/lcs"
	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
	"github.com/fizztap/fizztap/internal/delivery/jsontext"
)

// Past these limits a container is compared as a whole, by its text.
const (
	maxChildren  = 200_000
	maxBytesRead = 256 << 20 // each level of nesting reads its text again
)

type valueWalk struct {
	*Result
	bytesRead int
	gaveUp    bool
}

func (r *Result) compareValues(a, b gjson.Result) {
	w := valueWalk{Result: r}
	w.compare(nil, a.Raw, b.Raw)
	if w.gaveUp {
		r.Notes = append(r.Notes, "A value too large to look into was compared as a whole.")
	}
}

// compare takes two values as JSON text.
func (w *valueWalk) compare(path jsonpath.Path, a, b string) {
	if a == b || w.Truncated {
		return
	}
	switch {
	case a[0] != b[0]:
	case a[0] == '"' && gjson.Parse(a).Str == gjson.Parse(b).Str:
		return
	case a[0] == '{' || a[0] == '[':
		if w.compareChildren(path, a, b) || jsontext.Compact(a) == jsontext.Compact(b) {
			return
		}
		w.gaveUp = true
	}
	w.add(Difference{Kind: Changed, Path: path.String(), Old: JSON(a), New: JSON(b)})
}

// compareChildren reports false if the containers are too large for it.
func (w *valueWalk) compareChildren(path jsonpath.Path, a, b string) bool {
	w.bytesRead += len(a) + len(b)
	if w.bytesRead > maxBytesRead {
		return false
	}
	first, second := childrenOf(a), childrenOf(b)
	switch {
	case len(first) > maxChildren || len(second) > maxChildren:
		return false
	case a[0] == '{':
		w.compareMembers(path, first, second)
	default:
		w.compareElements(path, first, second)
	}
	return true
}

type child struct{ key, json string }

func childrenOf(container string) (children []child) {
	gjson.Parse(container).ForEach(func(key, value gjson.Result) bool {
		children = append(children, child{key.Str, value.Raw})
		return len(children) <= maxChildren
	})
	return children
}

// compareMembers pairs members by key, and the duplicates of a key in their order.
func (w *valueWalk) compareMembers(path jsonpath.Path, first, second []child) {
	unpaired := map[string][]int{}
	for i, member := range second {
		unpaired[member.key] = append(unpaired[member.key], i)
	}
	paired := make([]bool, len(second))
	for _, member := range first {
		memberPath := append(slices.Clip(path), jsonpath.Key(member.key))
		if same := unpaired[member.key]; len(same) > 0 {
			unpaired[member.key], paired[same[0]] = same[1:], true
			w.compare(memberPath, member.json, second[same[0]].json)
		} else if !w.Truncated {
			w.add(Difference{Kind: Removed, Path: memberPath.String(), Old: JSON(member.json)})
		}
	}
	for i, member := range second {
		if !paired[i] && !w.Truncated {
			memberPath := append(slices.Clip(path), jsonpath.Key(member.key))
			w.add(Difference{Kind: Added, Path: memberPath.String(), New: JSON(member.json)})
		}
	}
}

// compareElements lines two arrays up first, so that an insertion does not shift all that follows.
func (w *valueWalk) compareElements(path jsonpath.Path, first, second []child) {
	at := func(index int) jsonpath.Path { return append(slices.Clip(path), jsonpath.Index(index)) }
	end := lcs.Diff{Start: len(first), End: len(first), ReplStart: len(second), ReplEnd: len(second)}
	i, j := 0, 0
	for _, edit := range append(lcs.DiffLines(identities(first), identities(second)), end) {
		// The elements before an edit are pairs, and so are as many in it as both sides have.
		for ; i < edit.End && j < edit.ReplEnd; i, j = i+1, j+1 {
			w.compare(at(j), first[i].json, second[j].json)
		}
		for ; i < edit.End && !w.Truncated; i++ {
			w.add(Difference{Kind: Removed, Path: at(i).String(), Old: JSON(first[i].json)})
		}
		for ; j < edit.ReplEnd && !w.Truncated; j++ {
			w.add(Difference{Kind: Added, Path: at(j).String(), New: JSON(second[j].json)})
		}
	}
}
