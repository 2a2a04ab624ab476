package redact

import (
	"crypto/sha256"
	"crypto/sha3"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// This file has the stand-ins for values that scrambling would make invalid.

var ipAddress = regexp.MustCompile(`\b\d{1,3}(?:\.\d{1,3}){3}\b|(?i:[0-9a-f]{0,4}:){2,7}[0-9A-Fa-f.]*`)

func ipAddressesIn(text string) [][]int {
	return slices.DeleteFunc(ipAddress.FindAllStringIndex(text, -1), func(at []int) bool {
		_, err := netip.ParseAddr(text[at[0]:at[1]])
		return err != nil && strings.Contains(text[at[0]:at[1]], ":") // a time, or a MAC address
	})
}

// replaceIPAddresses takes its stand-ins from ranges that are reserved, so that none is anyone's.
func replaceIPAddresses(v view) (edits []edit) {
	for _, at := range ipAddressesIn(v.text) {
		original := v.text[at[0]:at[1]]
		noise := sha256.Sum256([]byte(strings.ToLower(original)))
		standIn := fmt.Sprintf("198.18.%d.%d", noise[0], 1+noise[1]%254)
		if strings.Contains(original, ":") {
			standIn = fmt.Sprintf("2001:db8::%x", 0x1000|int(noise[0])<<8|int(noise[1]))
		}
		edits = append(edits, v.edit(at[0], at[1], standIn))
	}
	return edits
}

var coordinates = regexp.MustCompile(`^-?\d{1,3}\.\d+(?:, ?-?\d{1,3}\.\d+)?$`)

// scrambleCoordinates keeps the degrees under 90, which suits a latitude and a longitude.
func scrambleCoordinates(v view) []edit {
	edits := scramble(v)
	for i := 0; i < len(edits); i += 2 { // every other run of digits is a fraction
		degrees, _ := strconv.Atoi(edits[i].with)
		edits[i].with = strconv.Itoa(degrees % 90)
	}
	return edits
}

var (
	datePart = regexp.MustCompile(`0000|(?:19|20)\d\d|\d\d?`)
	unixTime = regexp.MustCompile(`^(-?\d)\d{8,}$`)
)

// replaceDate uses only numbers up to 12 beside the year, so it need not know which is the day and which the month.
func replaceDate(v view) (edits []edit) {
	if match := unixTime.FindStringSubmatch(v.text); match != nil {
		return scrambleFrom(v, len(match[1]))
	}
	noise := sha256.Sum256([]byte(v.text))
	for i, at := range datePart.FindAllStringIndex(v.text, 3) {
		part := v.text[at[0]:at[1]]
		choices := map[int]struct{ lowest, n int }{1: {1, 9}, 2: {10, 3}, 4: {1950, 50}}[len(part)]
		pick := func(n int) string { return strconv.Itoa(choices.lowest + n%choices.n) }
		standIn := pick(int(noise[i]))
		if standIn == part {
			standIn = pick(int(noise[i]) + 1)
		}
		if part != "0000" { // the year is not known
			edits = append(edits, v.edit(at[0], at[1], standIn))
		}
	}
	return edits
}

// replacePhone keeps up to five digits, because only some country and area codes exist.
func replacePhone(v view) []edit {
	n := len(digitsOf(v.text))
	return replaceDigits(v, min(max(n-6, 1), 5, n-1), func(string) bool { return true })
}

func replaceAccount(v view) []edit {
	switch {
	case isCardNumber(v.text):
		return replaceDigits(v, 2, isCardNumber) // the first two give the brand
	case isIBAN(v.text):
		return replaceDigits(v, 0, isIBAN)
	}
	return replaceDigits(v, 0, func(string) bool { return true })
}

// replaceDigits replaces all but the first few digits, and tries again until the result is valid. A number
// gets the same digits however it is punctuated.
func replaceDigits(v view, kept int, isValid func(string) bool) (edits []edit) {
	digits := digitsOf(v.text)
	seed := tag(digits)[:3] // many numbers share so short a seed, so trying them all does not find the original
	for attempt := range 2000 {
		noise := sha3.SumSHAKE128(fmt.Append(nil, seed, attempt), len(digits))
		standIn, seen := []byte(v.text), 0
		edits = nil
		for i, c := range standIn {
			if c < '0' || c > '9' {
				continue
			}
			if seen++; seen > kept {
				standIn[i] = '1' + noise[seen-1]%9
				edits = append(edits, v.edit(i, i+1, string(standIn[i])))
			}
		}
		if string(standIn) != v.text && isValid(string(standIn)) {
			break
		}
	}
	return edits
}

var (
	cardNumber = regexp.MustCompile(`^\d(?:[ -]?\d){12,18}$`)
	iban       = regexp.MustCompile(`^[A-Z]{2}\d\d(?: ?[A-Z\d]){11,30}$`)
)

// isCardNumber applies Luhn's check.
func isCardNumber(value string) bool {
	sum := 0
	for i, digits := 0, digitsOf(value); i < len(digits); i++ {
		n := int(digits[len(digits)-1-i]-'0') * (1 + i%2)
		sum += n/10 + n%10
	}
	return cardNumber.MatchString(value) && sum%10 == 0
}

// isIBAN applies the check of ISO 13616, in which A counts as 10.
func isIBAN(value string) bool {
	if !iban.MatchString(value) {
		return false
	}
	rest := 0
	for _, c := range strings.ReplaceAll(value[4:]+value[:4], " ", "") {
		if c >= 'A' {
			rest = (rest*100 + int(c-'A') + 10) % 97
		} else {
			rest = (rest*10 + int(c-'0')) % 97
		}
	}
	return rest == 1
}
