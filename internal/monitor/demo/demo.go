// Package demo plays a made-up morning on two Fizzy boards. It retells the
// built-in samples, and signs and sends them as Fizzy would.
package demo

import (
	"context"
	"fmt"
	"time"

	"github.com/fizztap/fizztap/internal/forward"
)

// Player sends the story to a monitor.
type Player struct {
	to    forward.Target
	stage *stage
	rest  []step
}

// Open sends the start of the story, so that the first screen has rows.
func Open(ctx context.Context, to forward.Target) (*Player, error) {
	s, err := newStage()
	if err != nil {
		return nil, err
	}
	p := &Player{to: to, stage: s, rest: story()}
	for len(p.rest) > 0 && p.rest[0].after == 0 {
		if err := p.sendNext(ctx); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// Play sends the rest at the pace of people working.
func (p *Player) Play(ctx context.Context) error {
	for len(p.rest) > 0 {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(p.rest[0].after):
		}
		if err := p.sendNext(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (p *Player) sendNext(ctx context.Context) error {
	request, err := p.stage.request(p.rest[0])
	if err != nil {
		return fmt.Errorf("the demo's %s: %w", p.rest[0].action, err)
	}
	p.rest = p.rest[1:]
	if result := p.to.Send(ctx, request, 7*time.Second); result.Status == 0 {
		return fmt.Errorf("the demo cannot reach the receiver: %s", result.Error)
	}
	return nil
}
