package loopback

import (
	"net"
	"testing"
)

func TestIs(t *testing.T) {
	for host, want := range map[string]bool{
		"localhost": true, "App.Fizzy.LOCALHOST.": true, "127.0.0.2": true, "::1": true, "0.0.0.0": true,
		"localhost.example.com": false, "notlocalhost": false, "192.168.1.2": false, "": false,
	} {
		if Is(host) != want {
			t.Errorf("Is(%q) is %v", host, !want)
		}
	}
}

func TestANameUnderLocalhostIsReachedOverEitherProtocol(t *testing.T) {
	for _, ip := range []string{"127.0.0.1", "::1"} {
		t.Run(ip, func(t *testing.T) {
			l, err := net.Listen("tcp", net.JoinHostPort(ip, "0"))
			if err != nil {
				t.Skip(err)
			}
			defer l.Close()
			_, port, _ := net.SplitHostPort(l.Addr().String())
			conn, err := Dial(t.Context(), "tcp", "app.fizzy.localhost:"+port)
			if err != nil {
				t.Fatal(err)
			}
			conn.Close()
		})
	}
}
