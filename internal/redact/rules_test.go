package redact

import (
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
)

func TestDeclaredPaths(t *testing.T) {
	for c, want := range map[[2]string]bool{
		{"a.*.c", "a.b.c"}: true, {"a.*.c", "a.c"}: false, {"**.c", "c"}: true,
		{"**.b.c", "b.b.c"}: true, {"**.b", "a.b.c"}: false,
		{"a.**", "a"}: true, {"a.**", "a.b.c"}: true, {"**.a.**.c", "x.a.b.a.c"}: true, {"a", "a.b"}: false,
		{strings.Repeat("**.", 60) + "b.c", strings.Repeat("a.", 60) + "c"}: false,
	} {
		if matches(jsonpath.Keys(c[0]), jsonpath.Keys(c[1])) != want {
			t.Errorf("%s against %s is not %v", c[0], c[1], want)
		}
	}
}
