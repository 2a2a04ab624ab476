package tunnel

import "context"

func servePinggy(ctx context.Context, a *attempt) error {
	return sshServer{
		address: a.pinggyAddress,
		user:    "auth",
		bind:    bind{Address: "0.0.0.0", Port: 0},
		banner:  banner{bareURL: true},
		public:  true,
	}.serve(ctx, a)
}
