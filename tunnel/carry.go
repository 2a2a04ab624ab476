package tunnel

import (
	"context"
	"io"
	"net"

	"golang.org/x/crypto/ssh"
	"golang.org/x/sync/errgroup"
)

// maxCarried bounds the connections that a server can make us hold open. It is
// above the receiver's own limit, at which idle ones give way to a newcomer.
const maxCarried = 2048

// carry joins each forwarded connection to the receiver's own listener, whose
// time limits then apply: SSH channels have none. It returns once the SSH
// connection has ended, ctx has ended, and all of them are closed.
func carry(ctx context.Context, channels <-chan ssh.NewChannel, local string) {
	var open errgroup.Group
	open.SetLimit(maxCarried)
	for channel := range channels {
		if !open.TryGo(func() error { join(ctx, channel, local); return nil }) {
			_ = channel.Reject(ssh.ResourceShortage, "too many connections")
		}
	}
	_ = open.Wait()
}

// join copies bytes both ways. Either side sees a failure as a closed connection.
func join(ctx context.Context, request ssh.NewChannel, local string) {
	conn, err := dial(ctx, "tcp", local)
	if err != nil {
		_ = request.Reject(ssh.ConnectionFailed, "the receiver is not listening")
		return
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	channel, requests, err := request.Accept()
	if err != nil {
		return
	}
	go ssh.DiscardRequests(requests)

	sent := make(chan struct{})
	go func() {
		defer close(sent)
		_, _ = io.Copy(conn, channel)
		// A sender that has finished writing still waits for its answer.
		if tcp, ok := conn.(*net.TCPConn); ok {
			_ = tcp.CloseWrite()
		}
	}()
	_, _ = io.Copy(channel, conn)
	_ = channel.CloseWrite()
	_ = channel.Close()
	_ = conn.Close()
	<-sent
}
