package desktop

import (
	"errors"
	"fmt"
	"net/url"
	"os/exec"
	"runtime"
	"strings"
	"time"
	"unicode"
)

// Open shows an http or https link in the browser.
func Open(link string) error {
	u, err := url.Parse(link)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" ||
		strings.ContainsFunc(link, func(r rune) bool { return !unicode.IsPrint(r) || r == ' ' || r == '"' }) {
		return errors.New("only http and https links are opened")
	}
	opener := exec.Command("xdg-open", u.String())
	switch runtime.GOOS {
	case "darwin":
		opener = exec.Command("open", u.String())
	case "windows": // not start, which is part of the shell
		opener = exec.Command("rundll32", "url.dll,FileProtocolHandler", u.String())
	}
	if err := opener.Start(); err != nil {
		return fmt.Errorf("cannot run %s, so open the link by hand: %s", opener.Args[0], link)
	}
	// Some openers stay until the browser closes, so only a quick failure is reported.
	exited := make(chan error, 1)
	go func() { exited <- opener.Wait() }()
	select {
	case err := <-exited:
		if err != nil {
			return fmt.Errorf("%s found no browser, so open the link by hand: %s", opener.Args[0], link)
		}
	case <-time.After(time.Second):
	}
	return nil
}
