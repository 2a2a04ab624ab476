package detail

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/gist"
	"github.com/fizztap/fizztap/internal/text/styled"
)

// lookBack is how many earlier deliveries are tried, since some, such as chat messages, hold no state to compare.
const lookBack = 20

// statedChanges shows the changes that the payload itself lists.
func (p *page) statedChanges(changes []gist.Change) {
	if len(changes) == 0 {
		return
	}
	var changed table
	for _, c := range changes {
		changed.add(c.Name, fromTo(c.Before, c.After)...)
	}
	p.heading("Changed")
	p.table(changed)
}

func fromTo(before, after string) styled.Line {
	before, after = cmp.Or(before, "none"), cmp.Or(after, "none")
	return styled.Line{styled.Normal.Text(before), styled.Quiet.Text(" → "), styled.Strong.Text(after)}
}

// changes shows what the payload leaves out, by comparing the card with the last time that it was seen.
// A fetched event is never compared, since its card is not as it was at the time.
func (p *page) changes(ctx context.Context, now []sender.Field) {
	d := p.Delivery
	if len(now) == 0 || d.Subject == 0 || d.DuplicateOf != 0 || d.Verdict == delivery.Fetched {
		return
	}
	earlier := d
	for range lookBack {
		var err error
		earlier, err = p.History.Before(earlier.Seq).Skipping(sender.FizzyComment).Previous(ctx, d.Subject)
		if err != nil {
			p.text(styled.Failure, err.Error())
		}
		if earlier == nil {
			return
		}
		before := p.Senders.ReadStored(earlier).Overview().State
		if len(before) == 0 || earlier.Verdict == delivery.Fetched {
			continue
		}
		if changed := compare(before, now); len(changed) > 0 {
			p.gap()
			heading := fmt.Sprintf("Changed since delivery %d", earlier.Seq)
			p.line(styled.Heading.Text(heading), styled.Quiet.Text(" (inferred)"))
			p.table(changed)
		}
		return
	}
}

// compare skips a field that only one side has: an older shape of payload says nothing about it.
func compare(before, now []sender.Field) (changed table) {
	for _, field := range now {
		isSame := func(f sender.Field) bool { return f.Name == field.Name && f.IsSet == field.IsSet }
		i := slices.IndexFunc(before, isSame)
		if i < 0 {
			continue
		}
		if difference := differ(before[i], field); len(difference) > 0 {
			changed.add(field.Name, difference...)
		}
	}
	return changed
}

func differ(before, now sender.Field) (line styled.Line) {
	if !now.IsSet {
		if before.Values[0] == now.Values[0] {
			return nil
		}
		return fromTo(before.Values[0], now.Values[0])
	}
	list := func(style styled.Style, sign string, these, others []string) {
		others = slices.Clone(others)
		for _, value := range these {
			if i := slices.Index(others, value); i >= 0 {
				others = slices.Delete(others, i, i+1) // two people can share a name
			} else {
				line = append(line, styled.Normal.Text("  "), style.Text(sign+" "+value))
			}
		}
	}
	list(styled.Success, "+", now.Values, before.Values)
	list(styled.Failure, "-", before.Values, now.Values)
	if len(line) == 0 {
		return nil
	}
	if before.Partial || now.Partial {
		line = append(line, styled.Quiet.Text(" (uncertain: the payload lists only the first five)"))
	}
	return line[1:]
}
