package snippet

import (
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
)

// Starting an interpreter for each input would be too slow, so these say what each language takes
// for a literal or a comment. Ruby would run what follows an unescaped # in double quotes.
var inert = map[Format]*regexp.Regexp{
	Ruby:       regexp.MustCompile(`'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n#]|\\.)*"|(?m)^#.*`),
	JavaScript: regexp.MustCompile(`'(?:[^'\\\n]|\\.)*'|(?m)^//.*`),
	Python:     regexp.MustCompile(`[rb]?'(?:[^'\\\n]|\\.)*'|(?m)^#.*`),
}

var ourCode = regexp.MustCompile(`^(?:const|body|headers|Buffer\.from|\.encode|\.b|[\s=>(){}:;,+\\])*$`)

func FuzzWrite(f *testing.F) {
	for _, text := range awkward {
		f.Add(text, text)
	}
	f.Add("\xff'\\", "/\xe2\x80")
	f.Fuzz(func(t *testing.T, body, text string) {
		// Square signs its URL, so the path is in a comment too.
		header := http.Header{"X-Square-Hmacsha256-Signature": {"x"}, "X-Text": {text}}
		r := delivery.Request{Method: http.MethodPost, Path: "/" + text, Header: header, Body: []byte(body)}
		for format := range languages {
			source := write(t, format, r)
			if format != Go && !ourCode.MatchString(inert[format].ReplaceAllString(source, "")) {
				t.Fatalf("something left its literal in\n%s", source)
			}
		}
		if got := bodyInGo(t, write(t, Go, r)); got != body {
			t.Fatalf("%q became %q", body, got)
		}
	})
}

func bodyInGo(t *testing.T, source string) string {
	files, info := token.NewFileSet(), &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	file, err := parser.ParseFile(files, "", "package p\n"+source, 0)
	if err == nil {
		_, err = new(types.Config).Check("p", files, []*ast.File{file}, info)
	}
	if err != nil || len(file.Decls) != 2 || !strings.HasPrefix(source, "var body") {
		t.Fatalf("%v in\n%s", err, source)
	}
	conversion := file.Decls[0].(*ast.GenDecl).Specs[0].(*ast.ValueSpec).Values[0].(*ast.CallExpr)
	return constant.StringVal(info.Types[conversion.Args[0]].Value)
}
