package explorer

import (
	"testing"

	"github.com/fizztap/fizztap/internal/standin"
)

func TestMain(m *testing.M) {
	standin.SeedProperties()
	m.Run()
}
