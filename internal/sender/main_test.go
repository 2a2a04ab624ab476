package sender

import (
	"testing"

	"github.com/fizztap/fizztap/internal/testkit"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties()
	m.Run()
}
