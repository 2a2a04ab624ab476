package secret

import (
	"regexp"
	"slices"
)

// Offer is a key that a handshake says its sender will sign with. Anyone can
// make one, so it verifies nothing until the user accepts it.
type Offer struct {
	Seq    int64  // the delivery that made it
	Title  string // the sender, as in a sentence
	Secret Secret
}

const maxOffers = 16

var plainKey = regexp.MustCompile(`^[\w.+/=-]{8,256}$`)

// CanBeOffered reports whether a caller's text looks like a key, and so is safe to write to a .env file or a shell.
func CanBeOffered(key string) bool { return plainKey.MatchString(key) }

// Offer keeps an offer for the user, in place of the oldest if there are many.
func (k *Keyring) Offer(o Offer) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.offers = append(slices.Clip(k.offers[max(0, len(k.offers)+1-maxOffers):]), o)
	k.replace(k.secrets)
}

// Offers lists those that wait, oldest first. Callers must not change the list.
func (k *Keyring) Offers() []Offer {
	k.mu.RLock()
	defer k.mu.RUnlock()
	return k.offers
}

// TakeOffer removes the offer that a delivery made, and returns it.
func (k *Keyring) TakeOffer(seq int64) (Offer, bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	i := slices.IndexFunc(k.offers, func(o Offer) bool { return o.Seq == seq })
	if i < 0 {
		return Offer{}, false
	}
	taken := k.offers[i]
	k.offers = slices.Delete(slices.Clone(k.offers), i, i+1)
	return taken, true
}
