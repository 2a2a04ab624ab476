package explorer

import "math/bits"

// none is the offset of what is not there.
const none = -1

// bitset is a set of offsets into a text. It takes one bit for each byte, however many it holds.
type bitset []uint64

func newBitset(size int) bitset { return make(bitset, size/64+1) }

func (b bitset) has(i int) bool { return b[i>>6]&(1<<(i&63)) != 0 }

func (b bitset) add(i int) { b[i>>6] |= 1 << (i & 63) }

func (b bitset) set(i int, member bool) {
	b[i>>6] &^= 1 << (i & 63)
	if member {
		b.add(i)
	}
}

// first returns the least member in [from, to), or none.
func (b bitset) first(from, to int) int {
	for i := from; i < to; i = (i | 63) + 1 {
		if word := b[i>>6] >> (i & 63); word != 0 {
			if i += bits.TrailingZeros64(word); i < to {
				return i
			}
		}
	}
	return none
}

// last returns the greatest member in [from, to), or none.
func (b bitset) last(from, to int) int {
	for i := to - 1; i >= from; i = i&^63 - 1 {
		if word := b[i>>6] << (63 - i&63); word != 0 {
			if i -= bits.LeadingZeros64(word); i >= from {
				return i
			}
		}
	}
	return none
}

// count returns the number of members in [from, to), where from is a multiple of 64.
func (b bitset) count(from, to int) int {
	total := bits.OnesCount64(b[to>>6] & (1<<(to&63) - 1))
	for _, word := range b[from>>6 : to>>6] {
		total += bits.OnesCount64(word)
	}
	return total
}
