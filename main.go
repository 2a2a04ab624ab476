// Fizztap is a terminal live monitor for webhooks.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/fizztap/fizztap/internal/cli"
	"github.com/fizztap/fizztap/internal/cli/console"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	// Unless it is asked for, SIGPIPE ends the process, and a closed stdout would stop the receiver.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	code := cli.Run(ctx, console.New(os.Stdin, os.Stdout, os.Stderr), os.Args[1:])
	stop()
	os.Exit(code)
}
