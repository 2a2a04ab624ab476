package forward

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"time"
)

// explain words a failure for someone who is looking at their own app.
func (t Target) explain(ctx context.Context, err error, timeout time.Duration) string {
	host, text := t.url.Host, err.Error()
	_, unknownName := errors.AsType[*net.DNSError](err)
	certificate, badCertificate := errors.AsType[*tls.CertificateVerificationError](err)
	_, notTLS := errors.AsType[tls.RecordHeaderError](err)
	// Windows has other numbers for these errors, but the same words.
	says := func(words string) bool { return strings.Contains(text, words) }
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return fmt.Sprintf("%s gave no answer within %v", host, timeout)
	case ctx.Err() != nil:
		return fmt.Sprintf("fizztap stopped before %s answered", host)
	case unknownName:
		return fmt.Sprintf("the name %s cannot be found: check its spelling", t.url.Hostname())
	case says("refused") && says("dial"):
		return fmt.Sprintf("connection refused: nothing is listening on %s", host)
	case badCertificate:
		return fmt.Sprintf("the certificate of %s %s", host, certificateProblem(certificate.Err))
	case notTLS:
		return fmt.Sprintf("%s does not speak TLS: write http instead of https", host)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), says("reset"), says("broken pipe"),
		says("closed"), says("stream error"), says("GOAWAY"):
		return fmt.Sprintf("%s closed the connection without answering: it may have crashed, or want https", host)
	case says("malformed HTTP"):
		return fmt.Sprintf("%s answered with something that is not HTTP: check the port, and whether it wants https",
			host)
	}
	return text
}

// certificateProblem gives a way out that fits: trusting its authority mends neither a wrong name nor an old date.
func certificateProblem(err error) string {
	if wrongName, ok := errors.AsType[x509.HostnameError](err); ok {
		names := slices.Clone(wrongName.Certificate.DNSNames)
		for _, ip := range wrongName.Certificate.IPAddresses {
			names = append(names, ip.String())
		}
		if len(names) == 0 {
			return "lists no host names: make one that does, as mkcert can, or pass --skip-verify"
		}
		return fmt.Sprintf("is for %s, not %s: use a name that it is for, or pass --skip-verify",
			strings.Join(names[:min(len(names), 3)], ", "), wrongName.Host)
	}
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		if start := invalid.Cert.NotBefore; time.Now().Before(start) {
			return fmt.Sprintf("is not valid until %s: check this machine's clock, or pass --skip-verify",
				start.Format(time.DateOnly))
		}
		return fmt.Sprintf("expired on %s: renew it, or pass --skip-verify",
			invalid.Cert.NotAfter.Format(time.DateOnly))
	}
	if _, ok := errors.AsType[x509.UnknownAuthorityError](err); ok {
		return "is not trusted, as it is self-signed or its authority is unknown: pass --skip-verify, " +
			"or add the authority to the system's"
	}
	return fmt.Sprintf("was refused (%v): pass --skip-verify to accept it anyway", err)
}
