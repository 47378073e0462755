package typedmap

// This file has the text of times and durations: rules 25 and 26. The time package reads fewer spellings, and rounds.

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"
)

const amount = `(\d+\.?\d*|\.\d+)`

var (
	instant = pattern(`(?i)(\d{4}|[-+]\d{6})-(\d\d)-(\d\d)` +
		`(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)? ?(?:Z|([-+])([01]\d|2[0-3]):?([0-5]\d)))?`)
	duration    = pattern(`([-+]?)([^\n\r\x{2028}\x{2029}]{1,200})`)
	isoDuration = pattern(strings.ReplaceAll(`[Pp](?:#[Ww])?(?:#[Dd])?(?:[Tt](?:#[Hh])?(?:#[Mm])?(?:#[Ss])?)?`, "#", amount))
	withUnit    = regexp.MustCompile(`[` + space + `]*` + amount + `[` + space + `]*([a-z\x{b5}\x{3bc}]+)`)
)

var units = func() map[string]time.Duration {
	byName := map[string]time.Duration{}
	for names, length := range map[string]time.Duration{
		"ns":                        time.Nanosecond,
		"us \u00b5s \u03bcs":        time.Microsecond,
		"ms":                        time.Millisecond,
		"s sec secs second seconds": time.Second,
		"m min mins minute minutes": time.Minute,
		"h hr hrs hour hours":       time.Hour,
		"d day days":                24 * time.Hour,
		"w week weeks":              7 * 24 * time.Hour,
	} {
		for _, name := range strings.Fields(names) {
			byName[name] = length
		}
	}
	return byName
}()

func checkTime(t time.Time) error {
	if _, offset := t.Zone(); offset%60 != 0 || max(offset, -offset) >= 24*3600 {
		return errors.New("the offset must be whole minutes within a day; convert the time to UTC")
	}
	if t.Before(time.UnixMilli(-8.64e15)) || !t.Before(time.UnixMilli(8.64e15+1)) {
		return errors.New("the time is too far from 1970")
	}
	return nil
}

func writeTime(t time.Time) (string, error) {
	if year := t.Year(); year < 0 || year > 9999 {
		return fmt.Sprintf("%+07d", year) + t.Format(time.RFC3339Nano[4:]), checkTime(t)
	}
	return t.Format(time.RFC3339Nano), checkTime(t)
}

func readTime(text string) (time.Time, bool, error) {
	if t, err := time.ParseInLocation(time.RFC3339, text, time.UTC); err == nil && t.Format(time.RFC3339Nano) == text {
		return t, true, checkTime(t)
	}
	if text == "Invalid Date" {
		return time.Time{}, false, nil
	}
	match := instant.FindStringSubmatch(trim(text))
	if match == nil {
		return time.Time{}, false, errors.New("expected a time with an offset, such as 2009-11-10T23:00:00Z")
	}
	fraction := match[7] + "000000000"
	if strings.Trim(fraction[9:], "0") != "" {
		return time.Time{}, false, errors.New("a time cannot be finer than a nanosecond")
	}
	match[7] = fraction[:9]
	part := func(index int) int {
		number, _ := strconv.Atoi(match[index])
		return number
	}
	zone := time.UTC
	if offset := part(9)*3600 + part(10)*60; offset != 0 && match[8] == "-" {
		zone = time.FixedZone("", -offset)
	} else if offset != 0 {
		zone = time.FixedZone("", offset)
	}
	t := time.Date(part(1), time.Month(part(2)), part(3), part(4), part(5), part(6), part(7), zone)
	// A day that does not exist runs over into another month.
	if int(t.Month()) != part(2) {
		return t, false, errors.New("that day does not exist")
	}
	return t, true, checkTime(t)
}

func writeDuration(length time.Duration) (string, error) { return length.String(), nil }

// amountsOf splits "1h30m" or "PT1H30M" into its numbers and their units. It returns none for any other text.
func amountsOf(text string) (amounts [][]string) {
	iso := isoDuration.FindStringSubmatch(strings.Replace(text, ",", ".", 1))
	switch {
	case text == "0":
		return [][]string{{"0", "s"}}
	case iso != nil && !strings.ContainsAny(text[len(text)-1:], "PpTt"):
		for index, unit := range []string{"w", "d", "h", "m", "s"} {
			amounts = append(amounts, []string{cmp.Or(iso[index+1], "0"), unit})
		}
	case withUnit.ReplaceAllString(text, "") == "":
		for _, match := range withUnit.FindAllStringSubmatch(text, -1) {
			if units[match[2]] == 0 {
				return nil
			}
			amounts = append(amounts, match[1:])
		}
	}
	return amounts
}

func readDuration(text string) (time.Duration, error) {
	if length, err := time.ParseDuration(text); err == nil && length.String() == text {
		return length, nil
	}
	var amounts [][]string
	match := duration.FindStringSubmatch(trim(text))
	if match != nil {
		amounts = amountsOf(match[2])
	}
	if amounts == nil {
		return 0, errors.New("expected a duration with units, such as 1h30m")
	}
	total := decimal.Zero
	for _, each := range amounts {
		count, _ := digitLimit(200).exact(match[1] + each[0])
		if count = count.Mul(decimal.NewFromInt(int64(units[each[1]]))); !count.IsInteger() {
			return 0, errors.New("a duration cannot be finer than a nanosecond")
		}
		total = total.Add(count)
	}
	if !total.BigInt().IsInt64() {
		return 0, errors.New("a duration must be within 292 years")
	}
	return time.Duration(total.IntPart()), nil
}
