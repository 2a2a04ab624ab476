package receiver

import (
	"context"
	"fmt"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
)

const offerTopic = "offered key"

// noteOffer sets aside the key that a stored handshake offers, and asks the user about it.
func (r *Receiver) noteOffer(d *delivery.Delivery, asked needs) {
	if !secret.CanBeOffered(asked.offeredKey) {
		return
	}
	r.config.Secrets.Offer(secret.Offer{Seq: d.Seq, Title: asked.sender.Title, Secret: secret.Secret{
		Value: asked.offeredKey, Source: fmt.Sprintf("delivery %d", d.Seq), Origin: secret.Offered,
		Owner: d.Sender, Strict: true,
	}})
	r.config.Status.SetAlert(offerTopic, status.Warning, fmt.Sprintf(
		"Delivery %d offers a key for %s, as anyone could. If you just made that webhook, press s or run: "+
			"fizztap accept %d", d.Seq, asked.sender.Title, d.Seq))
}

// AcceptKey trusts the key that a delivery offered, for its sender alone, and then does as Recheck.
func (r *Receiver) AcceptKey(ctx context.Context, seq int64) (verified, failed int, err error) {
	if err := r.config.check(); err != nil {
		return 0, 0, err
	}
	offer, ok := r.config.Secrets.TakeOffer(seq)
	if !ok {
		return 0, 0, fmt.Errorf("no key from delivery %d is waiting to be accepted", seq)
	}
	r.config.Secrets.Add(offer.Secret)
	r.config.Status.ClearAlert(offerTopic)
	return r.Recheck(ctx)
}
