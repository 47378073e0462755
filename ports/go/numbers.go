package typedmap

// This file has the text of numbers: rules 19 to 24, and 32.

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
)

var (
	prefixed        = pattern(`(?i)[-+]?0(?:x([\da-f]+)|o([0-7]+)|b([01]+))`)
	whole           = pattern(`(?i)[-+]?\d+(\.\d+)?(e\+?\d\d?)?`)
	notation        = pattern(`(?i)([-+]?)(?:(\d+)(?:\.(\d*))?|\.(\d+))(?:e([-+]?\d+))?`)
	special         = pattern(`(?i)[-+]?\.?(nan|inf|infinity)`)
	parentheses     = pattern(`\(([^\n\r\x{2028}\x{2029}]*)\)`)
	denominator     = pattern(`\d*[1-9]\d*`)
	byteSize        = pattern(`(\d{1,30}(?:\.\d{1,30})?) *(?:([kmgtpKMGTP])([iI]?))?([bB]?)`)
	strayUnderscore = regexp.MustCompile(`(?i)(^|[^\da-f])_|_($|[^\da-f])`)
	imaginarySign   = regexp.MustCompile(`[^eE]([-+])`)
)

// A digitLimit reads and writes the numbers that can be of any length.
type digitLimit int

func (limit digitLimit) check(digits int) error {
	if digits > int(limit) {
		return fmt.Errorf("the number exceeds MaxDigits (%d)", limit)
	}
	return nil
}

// exact reads decimal notation.
func (limit digitLimit) exact(text string) (decimal.Decimal, error) {
	match := notation.FindStringSubmatch(text)
	if match == nil {
		return decimal.Zero, errors.New("expected a number")
	}
	fraction := match[3] + match[4]
	// An exponent out of range is read as the nearest int32, and none as 0.
	exponent, _ := strconv.ParseInt(match[5], 10, 32)
	digits := len(match[2]) + len(fraction) + len(strings.TrimLeft(match[5], "+-"))
	if err := limit.check(max(digits, int(max(exponent, -exponent)))); err != nil {
		return decimal.Zero, err
	}
	coefficient, _ := new(big.Int).SetString(match[1]+match[2]+fraction, 10)
	return decimal.NewFromBigInt(coefficient, int32(int(exponent)-len(fraction))), nil
}

func integer[T int | int8 | int16 | int32 | int64 | uint | uint8 | uint16 | uint32 | uint64](limit digitLimit) Adapter {
	tag := reflect.TypeFor[T]().Name()
	fits := func(n int64) bool { return int64(T(n)) == n && (T(n) < 0) == (n < 0) }
	return Text(tag, printed[T], func(text string) (T, error) {
		if n, err := strconv.ParseInt(text, 10, 64); err == nil && fits(n) {
			return T(n), limit.check(len(strings.TrimLeft(text, "+-")))
		}
		n, err := limit.readBigInt(text)
		if err != nil {
			return 0, err
		}
		if n.IsInt64() && fits(n.Int64()) {
			return T(n.Int64()), nil
		} else if n.IsUint64() && uint64(T(n.Uint64())) == n.Uint64() && T(n.Uint64()) > 0 {
			return T(n.Uint64()), nil
		}
		return 0, fmt.Errorf("the number is beyond the range of %s", tag)
	})
}

func (limit digitLimit) writeBigInt(n *big.Int) (string, error) {
	// A digit takes fewer than four bits. This test spares the slow printing of a huge number.
	if err := limit.check(n.BitLen() / 4); err != nil {
		return "", err
	}
	text := n.String()
	return text, limit.check(len(strings.TrimPrefix(text, "-")))
}

func (limit digitLimit) readBigInt(text string) (*big.Int, error) {
	if text = trim(text); !strayUnderscore.MatchString(text) {
		text = strings.ReplaceAll(text, "_", "")
	}
	var n *big.Int
	if match := prefixed.FindStringSubmatch(text); match != nil {
		if err := limit.check(len(match[1] + match[2] + match[3])); err != nil {
			return nil, err
		}
		n, _ = new(big.Int).SetString(text, 0)
	} else if exact, err := limit.exact(text); err != nil {
		return nil, err
	} else if whole.MatchString(text) && exact.IsInteger() {
		n = exact.BigInt()
	} else {
		return nil, errors.New("expected a whole number")
	}
	_, err := limit.writeBigInt(n)
	return n, err
}

func readFloat(text string) (float64, error) {
	text = trim(text)
	if match := special.FindStringSubmatch(text); match != nil {
		if strings.EqualFold(match[1], "nan") {
			return math.NaN(), nil
		}
		text = strings.Replace(text, ".", "", 1)
	} else if !notation.MatchString(text) {
		return 0, errors.New("expected a number")
	}
	number, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, errors.New("the number is beyond float64")
	}
	return number, nil
}

// narrow returns the nearest float32, and whether that prints the same.
func narrow(number float64) (float32, bool, error) {
	if size := math.Abs(number); size >= 1<<128-1<<103 && !math.IsInf(size, 0) {
		return 0, false, errors.New("the number is beyond float32")
	}
	return float32(number), fmt.Sprint(float32(number)) == fmt.Sprint(number), nil
}

func readFloat32(text string) (float32, bool, error) {
	number, err := readFloat(text)
	if err != nil {
		return 0, false, err
	}
	return narrow(number)
}

func readComplex(text string) (complex128, error) {
	text = parentheses.ReplaceAllString(trim(text), "$1")
	first, second := text, "0"
	if text, ok := strings.CutSuffix(text, "i"); ok {
		first, second = "0", text
		if at := imaginarySign.FindStringSubmatchIndex(text); at != nil {
			first, second = text[:at[2]], text[at[2]:]
		}
		if strings.IndexAny(second, "+-") == 0 {
			second = second[:1] + trim(second[1:])
		}
	}
	re, err := readFloat(first)
	if err != nil {
		return 0, err
	}
	im, err := readFloat(second)
	return complex(re, im), err
}

func readComplex64(text string) (complex64, bool, error) {
	number, err := readComplex(text)
	re, isExactRe, errRe := narrow(real(number))
	im, isExactIm, errIm := narrow(imag(number))
	return complex(re, im), isExactRe && isExactIm, errors.Join(err, errRe, errIm)
}

// writeDecimal keeps the zeros at the end of a fraction, as in 4.50.
func (limit digitLimit) writeDecimal(number decimal.Decimal) (string, error) {
	if err := limit.check(max(int(number.Exponent()), -int(number.Exponent()))); err != nil {
		return "", err
	}
	text := number.StringFixed(max(-number.Exponent(), 0))
	return text, limit.check(len(text) - strings.Count(text, ".") - strings.Count(text, "-"))
}

func (limit digitLimit) readDecimal(text string) (decimal.Decimal, bool, error) {
	if len(text) < int(limit) && strings.Trim(text, "0123456789") == "." {
		number, err := decimal.NewFromString(text)
		return number, true, err
	}
	if text = trim(text); special.MatchString(text) {
		return decimal.Zero, false, nil
	}
	number, err := limit.exact(text)
	if err != nil {
		return number, false, err
	}
	if strings.ContainsAny(text, "eE") || len(text) >= int(limit) {
		_, err = limit.writeDecimal(number)
	}
	return number, !number.IsZero() || text[0] != '-', err
}

func (limit digitLimit) writeRat(fraction *big.Rat) (string, error) {
	top, err := limit.writeBigInt(fraction.Num())
	if err != nil || fraction.IsInt() {
		return top, err
	}
	bottom, err := limit.writeBigInt(fraction.Denom())
	return top + "/" + bottom, err
}

func (limit digitLimit) readRat(text string) (*big.Rat, error) {
	first, second, hasSlash := strings.Cut(text, "/")
	if !hasSlash {
		second = "1"
	} else if !denominator.MatchString(trim(second)) {
		return nil, errors.New("expected a fraction such as 1/2")
	}
	top, errTop := limit.exact(trim(first))
	bottom, errBottom := limit.exact(trim(second))
	if err := errors.Join(errTop, errBottom); err != nil {
		return nil, err
	}
	fraction := new(big.Rat).Quo(top.Rat(), bottom.Rat())
	_, err := limit.writeRat(fraction)
	return fraction, err
}

var errSize = errors.New("expected a size below 8PiB, such as 512k, 10MB or 1.5GiB")

var sizeUnits = []struct {
	name  string
	bytes ByteSize
}{
	{"PiB", 1 << 50}, {"PB", 1e15}, {"TiB", 1 << 40}, {"TB", 1e12}, {"GiB", 1 << 30}, {"GB", 1e9},
	{"MiB", 1 << 20}, {"MB", 1e6}, {"KiB", 1 << 10}, {"kB", 1e3},
}

// String returns the size in the largest unit in which two decimals give it exactly, such as "1.5GiB".
func (size ByteSize) String() string {
	for _, unit := range sizeUnits {
		if bytes := unit.bytes; bytes <= size && size%bytes*100%bytes == 0 {
			return decimal.New(int64(size/bytes*100+size%bytes*100/bytes), -2).String() + unit.name
		}
	}
	return strconv.FormatInt(int64(size), 10) + "B"
}

func writeSize(size ByteSize) (string, error) {
	if size < 0 || size >= 1<<53 {
		return "", errSize
	}
	return size.String(), nil
}

func readSize(text string) (ByteSize, error) {
	match := byteSize.FindStringSubmatch(trim(text))
	if match == nil {
		return 0, errSize
	}
	amount := decimal.RequireFromString(match[1])
	if match[2] != "" {
		power := 1 + strings.Index("kmgtp", strings.ToLower(match[2]))
		unit := int64(1) << (10 * power)
		if match[3] == "" && match[4] != "" {
			unit = int64(math.Pow10(3 * power))
		}
		amount = amount.Mul(decimal.NewFromInt(unit)).Round(0)
	}
	if !amount.IsInteger() || !amount.LessThan(decimal.NewFromInt(1<<53)) {
		return 0, errSize
	}
	return ByteSize(amount.IntPart()), nil
}
