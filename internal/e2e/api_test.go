//go:build unix

package e2e

import (
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const (
	module    = "github.com/fizztap/fizztap/"
	apiRecord = "testdata/api.txt"
)

// The record only grows, so that no update can hide a break. To take back a line that was never released, delete it.
func TestTheExportedAPIIsTheRecordedOne(t *testing.T) {
	t.Parallel()
	text, err := os.ReadFile(apiRecord)
	if err != nil {
		t.Fatal(err)
	}
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	exported := exportedAPI(t, "fixtures", "tunnel", "receiver", "tui")
	for _, line := range without(recorded, exported) {
		t.Errorf("this is gone or changed, which breaks other modules: %s", line)
	}
	switch added := without(exported, recorded); {
	case os.Getenv("UPDATE_API") != "":
		all := slices.Sorted(slices.Values(append(recorded, added...)))
		if err := os.WriteFile(apiRecord, []byte(strings.Join(all, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	case len(added) > 0:
		t.Errorf("this is new; if it is meant to be public, run make api:\n%s", strings.Join(added, "\n"))
	}
}

func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}

// exportedAPI has a line for each exported name, field and method, as the compiler sees them.
func exportedAPI(t *testing.T, packages ...string) (lines []string) {
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		file, err := exec.Command("go", "list", "-export", "-f", "{{.Export}}", path).Output()
		if err != nil {
			return nil, err
		}
		return os.Open(strings.TrimSpace(string(file)))
	})
	for _, name := range packages {
		pkg, err := compiled.Import(module + name)
		if err != nil {
			t.Fatal(err)
		}
		for _, declared := range pkg.Scope().Names() {
			if token.IsExported(declared) {
				lines = append(lines, describeObject(name+"."+declared, pkg.Scope().Lookup(declared))...)
			}
		}
	}
	return lines
}

func describeObject(name string, object types.Object) []string {
	switch object := object.(type) {
	case *types.Const:
		return []string{name + " const " + spellType(object.Type()) + " = " + object.Val().ExactString()}
	case *types.Var:
		return []string{name + " var " + spellType(object.Type())}
	case *types.TypeName:
		return describeType(name, object.Type())
	}
	return []string{name + " " + spellType(object.Type())}
}

func describeType(name string, t types.Type) (lines []string) {
	if fields, isStruct := t.Underlying().(*types.Struct); isStruct {
		lines = append(lines, name+" type struct")
		for field := range fields.Fields() {
			if field.Exported() {
				lines = append(lines, name+"."+field.Name()+" field "+spellType(field.Type()))
			}
		}
	} else {
		lines = append(lines, name+" type "+spellType(t.Underlying()))
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		kind := " pointer method "
		if types.NewMethodSet(t).Lookup(nil, method.Obj().Name()) != nil {
			kind = " method "
		}
		if method.Obj().Exported() {
			lines = append(lines, name+"."+method.Obj().Name()+kind+spellType(method.Type()))
		}
	}
	return lines
}

var internalType = regexp.MustCompile(regexp.QuoteMeta(module) + `(\w+/)?internal/[\w/]+\.\w+`)

// spellType leaves out what another module cannot depend on: the names of parameters, and of internal types.
func spellType(t types.Type) string {
	full := types.TypeString(withoutParameterNames(t), nil)
	return strings.ReplaceAll(internalType.ReplaceAllString(full, "INTERNAL"), module, "")
}

func withoutParameterNames(t types.Type) types.Type {
	if declared, isInterface := t.(*types.Interface); isInterface {
		var methods []*types.Func
		for m := range declared.Methods() {
			signature := withoutParameterNames(m.Type()).(*types.Signature)
			methods = append(methods, types.NewFunc(token.NoPos, m.Pkg(), m.Name(), signature))
		}
		return types.NewInterfaceType(methods, nil)
	}
	f, isFunc := t.(*types.Signature)
	if !isFunc {
		return t
	}
	unnamed := func(list *types.Tuple) *types.Tuple {
		var all []*types.Var
		for v := range list.Variables() {
			all = append(all, types.NewParam(token.NoPos, nil, "", withoutParameterNames(v.Type())))
		}
		return types.NewTuple(all...)
	}
	return types.NewSignatureType(nil, nil, nil, unnamed(f.Params()), unnamed(f.Results()), f.Variadic())
}
