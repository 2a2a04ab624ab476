package history

import (
	"context"
	"fmt"
	"hash/crc32"
	"slices"
	"time"

	"github.com/gofrs/flock"

	"github.com/fizztap/fizztap/internal/delivery"
)

type claimKey struct {
	target, sender, id string
	seq                int64 // in place of sender and id, as a delivery may have no id
}

func claimKeys(d *delivery.Delivery, target string) []claimKey {
	keys := []claimKey{{target: target, seq: d.Seq}}
	for _, id := range slices.Compact(slices.Sorted(slices.Values(d.EventIDs()))) { // a batch may repeat one
		keys = append(keys, claimKey{target: target, sender: d.Sender, id: id})
	}
	return keys
}

// Claim makes the caller the only one, in any process, that may send a waiting delivery to a target. It waits for
// whoever is sending that event now. If the delivery is no longer owed, release is nil. Otherwise the caller
// calls it once the outcome is recorded, or nothing was sent.
func (s *Store) Claim(ctx context.Context, d *delivery.Delivery, target string) (release func(), err error) {
	const longestPause = 100 * time.Millisecond
	for pause := time.Millisecond; ; pause = min(2*pause, longestPause) {
		if release, err = s.tryClaim(d, target); err != nil {
			return nil, s.explain(err)
		}
		owed, err := s.isOwed(ctx, d, target)
		switch {
		case owed && release != nil:
			return release, nil
		case release != nil:
			release()
		}
		if !owed {
			return nil, err
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// tryClaim uses a lock file for each target, which costs no write and which a crash gives up. The monitor takes it
// shared, so that it can send several events at once. Any other process takes it alone.
func (s *Store) tryClaim(d *delivery.Delivery, target string) (release func(), err error) {
	path := fmt.Sprintf("%s.%08x.lock", s.path, crc32.ChecksumIEEE([]byte(target)))
	lock := flock.New(path, flock.SetPermissions(0o600))
	try := lock.TryLock
	if s.lock != nil {
		try = lock.TryRLock
	}
	var held []claimKey
	release = func() {
		_ = lock.Unlock() // closing the file unlocks it, whatever else fails
		for _, key := range held {
			s.claimed.Delete(key)
		}
	}
	for _, key := range claimKeys(d, target) {
		if _, taken := s.claimed.LoadOrStore(key, true); taken {
			release()
			return nil, nil
		}
		held = append(held, key)
	}
	if locked, err := try(); !locked {
		release()
		return nil, err
	}
	return release, nil
}
