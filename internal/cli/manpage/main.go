// Manpage writes the man pages into a folder, for a release.
package main

import (
	"log"
	"os"

	"github.com/spf13/cobra/doc"

	"github.com/fizztap/fizztap/internal/cli"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: go run ./internal/cli/manpage DIR")
	}
	if err := os.MkdirAll(os.Args[1], 0o755); err != nil {
		log.Fatal(err)
	}
	header := &doc.GenManHeader{Section: "1", Source: "fizztap", Manual: "fizztap manual"}
	if err := doc.GenManTree(cli.Commands(), header, os.Args[1]); err != nil {
		log.Fatal(err)
	}
}
