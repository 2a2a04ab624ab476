package forward

import (
	"net/http"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

func TestWhichURLIsSignedForTheApp(t *testing.T) {
	d := received(delivery.Request{Path: "/in?a=1",
		Header: http.Header{"X-Square-Hmacsha256-Signature": {""}, "Host": {"k7.example.net"}}}, delivery.Verified)
	d.SignedBase = "https://k7.example.net"
	target, err := ParseTarget("localhost:3000/app?own=1")
	must(t, err)
	for want, options := range map[string]Options{
		"http://localhost:3000/app?own=1&a=1": {},
		"http://shop.test/app?own=1&a=1":      {Header: http.Header{"Host": {"shop.test"}}, KeepHost: true},
		"https://k7.example.net/in?a=1":       {KeepHost: true},
	} {
		if got := target.With(options).Prepare(sender.BuiltIn().ReadStored(d)).SignedURL(d.Path); got != want {
			t.Errorf("%+v: %s, want %s", options, got, want)
		}
	}
}
