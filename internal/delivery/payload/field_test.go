package payload

import (
	"slices"
	"strings"
	"testing"
)

func TestAFormsFieldsHaveNamesValuesAndOffsets(t *testing.T) {
	const form = "user%5Bname%5D=a+b%21&&flag&n=100%"
	var got []string
	for f := range FormFields(form) {
		got = append(got, f.Name+"|"+f.Value()+"|"+form[f.Start:f.ValueStart])
	}
	if want := []string{"user[name]|a b!|user%5Bname%5D=", "flag||flag", "n|100%|n="}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestAFieldIsChangedAddedAndDeleted(t *testing.T) {
	for _, body := range []string{"subject=old&b=1", "b=1&subject", textPart + filePart + lastLine} {
		for _, name := range []string{"subject", "a[b]"} {
			before := decode(formData, body)
			changed, err := before.WithField(name, "x&y")
			after := decode(formData, changed)
			if err != nil || after.Field(name) != "x&y" || after.Field("b") != before.Field("b") {
				t.Errorf("with %s, %q is %q (%v)", name, body, changed, err)
			}
			without := after.WithoutField(name)
			if strings.Contains(without, name) || name == "a[b]" && without != body {
				t.Errorf("without %s, %q is %q", name, changed, without)
			}
		}
	}
	if _, err := decode(formData, textPart+lastLine).WithField("subject", "\r\n--x--"); err == nil {
		t.Error("a value may end the body")
	}
}

func FuzzFields(f *testing.F) {
	f.Add(textPart + filePart + lastLine)
	f.Add("a=1&b&%zz=%41")
	f.Fuzz(func(t *testing.T, body string) {
		p, done := decode(formData, body), 0
		for field := range p.Fields() {
			raw := p.Source()[field.ValueStart:field.End]
			if field.Start < done || field.ValueStart < field.Start || raw != field.Raw {
				t.Fatalf("%+v in %q", field, p.Text)
			}
			done = field.End
			p.WithoutField(field.Name)
		}
		p.Unescaped()
	})
}
