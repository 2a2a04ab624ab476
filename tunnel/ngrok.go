package tunnel

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"
)

var (
	ngrokURL  = regexp.MustCompile(`^(https://\S+)$`)
	ngrokCode = regexp.MustCompile(`ERR_NGROK_\d+`)

	// These replace ngrok's own messages, which include the token.
	errNgrokNoToken = finalError{errors.New(
		"ngrok needs an account: run ngrok config add-authtoken TOKEN, or use --tunnel auto, which needs none")}
	errNgrokBadToken = finalError{errors.New(
		"ngrok refused its authtoken: copy a new one from dashboard.ngrok.com " +
			"and run ngrok config add-authtoken TOKEN")}
	errNgrokRunning = errors.New(
		"another ngrok is already running on this account: stop it, or pass its URL as --public-url")
	errNgrokTooOld   = finalError{errors.New("this ngrok is too old: run ngrok update")}
	errNgrokNotYours = finalError{errors.New(
		"ngrok says that this account has not reserved the domain: see dashboard.ngrok.com/domains")}

	ngrokFailures = map[string]error{
		"ERR_NGROK_4018": errNgrokNoToken,
		"ERR_NGROK_105":  errNgrokBadToken,
		"ERR_NGROK_106":  errNgrokBadToken,
		"ERR_NGROK_107":  errNgrokBadToken,
		"ERR_NGROK_108":  errNgrokRunning,
		"ERR_NGROK_334":  errNgrokRunning,
		"ERR_NGROK_121":  errNgrokTooOld,
		"ERR_NGROK_319":  errNgrokNotYours,
		"ERR_NGROK_320":  errNgrokNotYours,
	}
)

// ngrok runs the ngrok program. Its URL is empty unless the user has reserved a domain.
type ngrok struct{ url string }

// ngrokAt reads the domain in ngrok:DOMAIN, which may have been pasted as a URL.
func ngrokAt(domain string) ([]kind, error) {
	domain = strings.TrimSuffix(strings.TrimPrefix(domain, "https://"), "/")
	if !hostName.MatchString(domain) || !strings.Contains(domain, ".") {
		return nil, errors.New("ngrok: needs the whole domain that you reserved, as in ngrok:brand.ngrok-free.app")
	}
	return []kind{{name: "ngrok", serve: ngrok{"https://" + domain}.serve, needsAccount: true}}, nil
}

func (n ngrok) serve(ctx context.Context, a *attempt) error {
	// The URL is logged at the info level, which the user's configuration may hide.
	args := []string{"http", a.config.Local, "--log", "stdout", "--log-format", "json", "--log-level", "info"}
	if n.url != "" {
		args = append(args, "--url", n.url)
	}
	log := &ngrokLog{attempt: a}
	err := program{
		args:     args,
		download: "https://ngrok.com/download",
		read:     log.read,
	}.serve(ctx, a)
	if exit, ok := errors.AsType[exitError](err); ok {
		exit.lastLine = cmp.Or(log.complaint, exit.lastLine)
		return exit
	}
	return err
}

// ngrokLog follows ngrok, which reconnects by itself and keeps its URL.
type ngrokLog struct {
	attempt   *attempt
	url       string
	complaint string // the latest error, which says more than the last line does
}

func (n *ngrokLog) read(line string) error {
	entry := gjson.Parse(line)
	message := entry.Get("msg").Str
	switch level := entry.Get("lvl").Str; {
	case strings.Contains(line, "unknown flag: --url"): // before version 3.16
		return errNgrokTooOld
	case level == "eror" || level == "crit" || strings.HasPrefix(line, "ERROR:"):
		if failure := ngrokFailures[ngrokCode.FindString(line)]; failure != nil {
			return failure
		}
		n.complaint = cmp.Or(entry.Get("err").Str, n.complaint)
		if strings.Contains(message, "reconnect") {
			reason := "ngrok has no connection and is retrying" + saying(n.complaint)
			n.attempt.down(reason + ": check the network if this lasts")
		}
	case message == "started tunnel":
		if url, ok := findURL(ngrokURL, entry.Get("url").Str); ok {
			n.url, n.complaint = url, ""
			n.attempt.up(url)
		}
	case message == "client session established" && n.url != "":
		n.complaint = ""
		n.attempt.up(n.url)
	}
	return nil
}
