package gist

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"
)

var decimal = regexp.MustCompile(`^-?\d{1,18}(\.\d{1,18})?$`)

// currency returns the currency that the node names, or else the nearest object around it.
func (n *node) currency() string {
	if n == nil {
		return ""
	}
	return cmp.Or(n.first("currency", (*node).text), n.parent.currency())
}

// amount returns the node's amount of money, in its own currency or else the outer one.
func (n *node) amount(outer string) string {
	currency := strings.ToUpper(cmp.Or(n.first("currency", (*node).text), outer))
	return n.first("amount", func(field *node) string { return field.money(currency) })
}

func (n *node) money(currency string) string {
	if n.value.Type == gjson.JSON {
		return n.amount(currency)
	}
	number := n.scalar()
	switch {
	case len(currency) != 3 || !decimal.MatchString(number):
		return ""
	case strings.Contains(number, "."):
		return number + " " + currency
	case n.MinorUnits || strings.HasSuffix(fold(n.key), "cents"):
		return fromMinorUnits(number, currency) + " " + currency
	}
	// Nothing says whether 1099 is 10.99 or 1099.00, so it is shown as the field that it is.
	return n.key + " " + number + " (" + currency + ")"
}

// fromMinorUnits moves the decimal point in the text, so that no digit is lost to rounding.
func fromMinorUnits(number, currency string) string {
	places := 2
	switch currency {
	case "BIF", "CLP", "DJF", "GNF", "JPY", "KMF", "KRW", "MGA", "PYG", "RWF", "VND", "VUV", "XAF", "XOF", "XPF":
		return number
	case "BHD", "JOD", "KWD", "OMR", "TND":
		places = 3
	}
	digits := strings.TrimPrefix(number, "-")
	sign := strings.TrimSuffix(number, digits)
	digits = strings.Repeat("0", max(places+1-len(digits), 0)) + digits
	return sign + digits[:len(digits)-places] + "." + digits[len(digits)-places:]
}
