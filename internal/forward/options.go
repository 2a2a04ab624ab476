package forward

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

// Options are the user's choices for every request to their app.
type Options struct {
	Header     http.Header // set on each request; a name with no values is removed
	KeepHost   bool        // pass on the public host
	SkipVerify bool        // accept any certificate
	Senders    sender.Table
	// ByHand marks a request to this machine as sent by a command, so that a monitor
	// does not take it for the sender's own.
	ByHand bool
	// Secrets lists what must stay out of the target's name and the app's answers. It may be nil.
	Secrets func() []secret.Secret
}

func (o Options) secrets() []secret.Secret {
	if o.Secrets == nil {
		return nil
	}
	return o.Secrets()
}

// ParseHeaders reads "Name: value" lines for Options.Header. Its errors quote no value, which may be a credential.
func ParseHeaders(lines []string) (http.Header, error) {
	header := http.Header{}
	for _, line := range lines {
		name, value, found := strings.Cut(line, ":")
		name, value = http.CanonicalHeaderKey(strings.Trim(name, " \t")), strings.Trim(value, " \t")
		switch {
		case !httpguts.ValidHeaderFieldValue(line):
			return nil, errors.New("a header cannot hold a line break or another control character: " +
				"repeat --header for each one")
		case !found || !httpguts.ValidHeaderFieldName(name):
			return nil, errors.New("write a name, a colon and a value, as in 'X-Tenant: 7'")
		case name == "Host" && !httpguts.ValidHostHeader(value):
			return nil, errors.New("the Host must be a name and perhaps a port, as in 'Host: shop.test'")
		case name != "Host" && len(delivery.EndToEnd(http.Header{name: {value}})) == 0:
			return nil, fmt.Errorf("%s describes the connection, and fizztap writes it itself: leave it out", name)
		case value == "":
			header[name] = nil
		default:
			header.Add(name, value)
		}
	}
	return header, nil
}

// args returns the options as a command's arguments, with credentials masked.
func (o Options) args() (args []string) {
	header := o.Senders.MaskHeader(o.Header)
	for _, name := range slices.Sorted(maps.Keys(header)) {
		if len(header[name]) == 0 {
			args = append(args, "--header", name+":")
		}
		for _, value := range header[name] {
			args = append(args, "--header", name+": "+value)
		}
	}
	if o.KeepHost {
		args = append(args, "--keep-host")
	}
	if o.SkipVerify {
		args = append(args, "--skip-verify")
	}
	return args
}

// publicHostHeaders tell an app the address that the sender called.
// Rails and Sinatra answer 403 to a host that they do not know.
var publicHostHeaders = []string{
	"Forwarded", "X-Forwarded-Host", "X-Forwarded-Port", "X-Forwarded-Server", "X-Host", "X-Original-Host",
	"X-Original-Url", "X-Rewrite-Url",
}

// header returns the headers that the app gets for a request. They include Host only if it is not the target's own.
func (o Options) header(received http.Header) http.Header {
	header := delivery.EndToEnd(received)
	if !o.KeepHost {
		for _, name := range publicHostHeaders {
			header.Del(name)
		}
	} else if host := received.Get("Host"); host != "" && httpguts.ValidHostHeader(host) {
		header.Set("Host", host)
	}
	return o.withOwnHeaders(header)
}

func (o Options) withOwnHeaders(header http.Header) http.Header {
	merged := http.Header{}
	maps.Copy(merged, header.Clone())
	maps.Copy(merged, o.Header.Clone())
	maps.DeleteFunc(merged, func(_ string, values []string) bool { return len(values) == 0 })
	return merged
}

// Prepare returns a message as this target will get it.
// Call it before signing, as the signature may cover the URL, or a header that the user sets.
func (t Target) Prepare(m *sender.Message) *sender.Message {
	prepared := m.SentTo(func(path string) string { return t.originAsSeen(m.Header) + t.requestPath(path) })
	prepared.Header = t.options.withOwnHeaders(m.Header)
	if _, chosen := t.options.Header["Host"]; t.options.KeepHost && !chosen {
		return prepared.ForFirstURL()
	}
	return prepared
}

// originAsSeen is the scheme and host that the app takes a request to have been sent to.
func (t Target) originAsSeen(received http.Header) string {
	header := t.options.header(received)
	switch host := header.Get("Host"); {
	case host == "":
		return t.origin()
	case header.Get("X-Forwarded-Proto") == "https":
		return "https://" + host
	default:
		return t.url.Scheme + "://" + host
	}
}
