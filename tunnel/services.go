package tunnel

import (
	"context"
	"regexp"
)

// localhost.run prints this line again whenever it moves the tunnel to a new name.
var localhostRunLine = regexp.MustCompile(`^\S+ tunneled with tls termination, (https://\S+)$`)

func serveLocalhostRun(ctx context.Context, a *attempt) error {
	return sshServer{
		address: a.localhostRunAddress,
		user:    "nokey",
		bind:    httpBind,
		banner:  banner{announcement: localhostRunLine},
		public:  true,
	}.serve(ctx, a)
}

func servePinggy(ctx context.Context, a *attempt) error {
	return sshServer{
		address: a.pinggyAddress,
		user:    "auth",
		bind:    bind{Address: "0.0.0.0", Port: 0},
		banner:  banner{bareURL: true},
		public:  true,
	}.serve(ctx, a)
}
