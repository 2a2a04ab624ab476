package sender

import "testing"

// BenchmarkReadTable is what the first request of a run pays, once.
func BenchmarkReadTable(b *testing.B) {
	for b.Loop() {
		if _, err := readBuiltIn(builtInTOML); err != nil {
			b.Fatal(err)
		}
	}
}
