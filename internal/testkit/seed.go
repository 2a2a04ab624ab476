package testkit

import (
	"flag"
	"log"
)

// SeedProperties fixes the seed of a package's property tests. Call it from
// TestMain. Passing -rapid.seed=0 to go test still gives a random one.
func SeedProperties() {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "500", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			log.Fatal(err)
		}
	}
}
