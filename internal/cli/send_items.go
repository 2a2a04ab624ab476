package cli

import (
	"context"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender"
)

var looksLikeURL = regexp.MustCompile(`^https?://|:\d+(/|$)`)

const wouldVouch = ", so a fresh signature would vouch for what anyone may have sent"

// item is one thing to send.
type item struct {
	name string
	send func(context.Context) (forward.Result, error)
}

func (s *sending) gather(ctx context.Context, args []string) (items []item, err error) {
	if s.flags.provider != "" {
		if _, err := samplesOf(s.flags.provider); err != nil {
			return nil, err
		}
	}
	for _, arg := range args {
		// A glob names both files of each fixture.
		if stem, isMeta := strings.CutSuffix(arg, ".meta.json"); isMeta && slices.ContainsFunc(args, func(other string) bool {
			return other != arg && strings.TrimSuffix(other, filepath.Ext(other)) == stem
		}) {
			continue
		}
		found, err := s.find(ctx, arg)
		if err != nil {
			return nil, err
		}
		items = append(items, found...)
	}
	if s.flags.filter == "" {
		return items, nil
	}
	if err := s.openStored(ctx); err != nil {
		return nil, err
	}
	seqs, err := s.chosenBy(ctx, s.stored.History, s.flags.filter)
	if err != nil {
		return nil, err
	}
	stored, err := s.storedItems(ctx, seqs...)
	return append(items, stored...), err
}

func (s *sending) find(ctx context.Context, arg string) (items []item, err error) {
	if seq, isNumber := parseNumber(arg); isNumber {
		if err := s.openStored(ctx); err != nil {
			return nil, err
		}
		return s.storedItems(ctx, seq)
	}
	info, statErr := os.Stat(arg)
	switch {
	case statErr == nil && info.IsDir():
		return s.folderItems(ctx, arg)
	case statErr == nil:
		return s.fileItems(ctx, arg)
	case looksLikeURL.MatchString(arg):
		return nil, usagef("%s looks like an address: put --to before it", arg)
	case slices.Contains(senderNames(), arg):
		names, err := samplesOf(arg)
		if err == nil && len(names) == 0 {
			return []item{s.messageItem(arg, sender.MadeUp(arg))}, nil
		}
		for _, name := range names {
			items = append(items, s.sampleItem(name))
		}
		return items, err
	}
	if _, err := fixtures.Sample(arg); err == nil {
		return []item{s.sampleItem(arg)}, nil
	} else if senderName, _, slashed := strings.Cut(filepath.ToSlash(arg), "/"); filepath.Ext(arg) != ".json" && (!slashed || slices.Contains(senderNames(), senderName)) {
		return nil, usagef("%w (fizztap send --list names them all)", err)
	}
	return nil, statErr
}

func (s *sending) sampleItem(name string) item {
	return item{name, func(ctx context.Context) (forward.Result, error) {
		m, err := sampleMessage(name)
		if err != nil {
			return forward.Result{}, err
		}
		return s.signAndSend(ctx, m.WithNewID())
	}}
}

func (s *sending) openStored(ctx context.Context) error {
	if s.stored != nil {
		return nil
	}
	store, err := s.openHistory(history.Write)
	if err != nil {
		return err
	}
	s.stored = &forward.App{History: store, Signer: s.signer, Timeout: s.flags.timeout}
	address, err := store.Address(ctx)
	listening, _ := netip.ParseAddrPort(address) // the zero address matches nothing
	s.stored.IsMonitor = func(t forward.Target) bool { return t.Reaches(listening, "") }
	return err
}

// storedItems asks once before any delivery that was not verified is signed.
func (s *sending) storedItems(ctx context.Context, seqs ...int64) (items []item, err error) {
	replay := forward.Replay{}
	if len(s.flags.sets) > 0 {
		replay.Edit = s.edit
	}
	var doubtful []string
	for _, seq := range seqs {
		r := replay
		if r.Delivery, err = getDelivery(ctx, s.stored.History, seq); err != nil {
			return nil, err
		}
		seq = r.Delivery.Seq
		if r.Delivery.Verdict != "" && s.stored.NeedsConfirmation(r) {
			doubtful = append(doubtful, fmt.Sprintf("delivery %d is %s", seq, r.Delivery.Verdict))
		}
		items = append(items, item{fmt.Sprintf("delivery %d %s", seq, r.Delivery.Action), func(ctx context.Context) (_ forward.Result, err error) {
			r := replay
			if r.Delivery, err = s.stored.History.Get(ctx, seq); err != nil {
				return forward.Result{}, err
			}
			r.Confirmed = len(doubtful) > 0
			return s.stored.Replay(ctx, r, s.target)
		}})
	}
	if len(doubtful) == 0 {
		return items, nil
	}
	const named = 3
	which := strings.Join(doubtful[:min(len(doubtful), named)], ", ")
	if len(doubtful) > named {
		which += fmt.Sprintf(", and %d more are not verified", len(doubtful)-named)
	}
	return items, s.confirm(ctx, s.flags.yes, which+wouldVouch)
}
