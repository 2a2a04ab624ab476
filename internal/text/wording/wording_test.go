package wording

import (
	"testing"
	"time"
)

func TestWording(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Duration(2 * time.Hour), "2 h"},
		{Duration(90 * time.Minute), "90 min"},
		{Duration(1500 * time.Millisecond), "1.5 s"},
		{RoughDuration(301 * time.Second), "301 s"},
		{RoughDuration(119 * time.Minute), "119 min"},
		{RoughDuration(47 * time.Hour), "47 h"},
		{RoughDuration(80 * time.Hour), "3 days"},
		{RoughDuration(1 << 62), "over 100 years"},
		{Took(0), "1 ms"},
		{Took(1540 * time.Millisecond), "1.5s"},
		{FirstFew([]int{}, 2), ""},
		{FirstFew([]int{1, 2}, 2), "1, 2"},
		{FirstFew([]string{"a", "b", "c"}, 2), "a, b and 1 more"},
		{Cut("日本語", 3), "日本語"},
		{Cut("日本語", 2), "日本…"},
		{CutBytes("日本語", 9), "日本語"},
		{CutBytes("日本語", 8), "日本…"},
		{CutBytes("日本語", 2), "…"},
		{CutBytes("\x80\x80\x80", 1), "\x80…"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}
