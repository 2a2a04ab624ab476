package receiver

import (
	"bytes"
	"net/http"
	"net/url"
	"regexp"
)

// The method may have lost its first letter to net/http's read-ahead.
var requestLine = regexp.MustCompile(`^[A-Z]* (/[^\s?]*)\S* HTTP/1\.[01]\r?\n`)

// hideStrayPercent hides from net/http a percent sign that starts no escape, as in
// /100%, for which it would refuse the request. It returns the path as written.
func hideStrayPercent(start []byte) (written string) {
	line := start[:bytes.IndexByte(start, '\n')+1]
	if bytes.IndexByte(line, '%') < 0 {
		return ""
	}
	match := requestLine.FindSubmatch(line)
	if match == nil {
		return ""
	}
	path := match[1]
	if _, err := url.PathUnescape(string(path)); err == nil {
		return ""
	}
	written = string(path)
	copy(path, bytes.ReplaceAll(path, []byte("%"), []byte("_")))
	return written
}

// targetOf is the request's path and query as they were written.
func targetOf(req *http.Request) string {
	written := clientOf(req).writtenPath.Swap(nil)
	if written != nil && len(*written) <= len(req.RequestURI) {
		return *written + req.RequestURI[len(*written):]
	}
	return req.RequestURI
}
