// Command arithmetic answers each line of its input, such as "duration round 90 60", with what Go's time and math/big compute.
// Where an int64 would wrap or saturate, it answers "error".
package main

import (
	"bufio"
	"fmt"
	"math/big"
	"os"
	"strconv"
	"strings"
	"time"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func rat(text string) *big.Rat {
	value, ok := new(big.Rat).SetString(text)
	if !ok {
		panic(text)
	}
	return value
}

func duration(text string) time.Duration { return time.Duration(must(strconv.ParseInt(text, 10, 64))) }
func instant(text string) time.Time      { return must(time.Parse(time.RFC3339Nano, text)) }
func wide(d time.Duration) *big.Int      { return big.NewInt(int64(d)) }

// checked gives Go's own result, unless the exact one does not fit.
func checked(result time.Duration, exact *big.Int) any {
	if !exact.IsInt64() {
		return "error"
	}
	return result
}

// nearest rounds halves away from zero, as FloatString does.
func nearest(value *big.Rat) any {
	exact := rat(value.FloatString(0)).Num()
	return checked(time.Duration(exact.Int64()), exact)
}

func ofDurations(name string, a, b time.Duration) any {
	z := new(big.Int)
	switch name {
	case "add":
		return checked(a+b, z.Add(wide(a), wide(b)))
	case "subtract":
		return checked(a-b, z.Sub(wide(a), wide(b)))
	case "multiply":
		return checked(a*b, z.Mul(wide(a), wide(b)))
	case "divide":
		if b == 0 {
			return "error"
		}
		return checked(a/b, z.Quo(wide(a), wide(b)))
	case "negate":
		return checked(-a, z.Neg(wide(a)))
	case "abs":
		return checked(a.Abs(), z.Abs(wide(a)))
	case "round":
		// Round saturates. Its result then is no multiple of the unit, or is more than half of one away.
		result := a.Round(b)
		if b > 0 && (result%b != 0 || z.Lsh(wide((result-a).Abs()), 1).Cmp(wide(b)) > 0) {
			return "error"
		}
		return result
	case "truncate":
		return a.Truncate(b)
	case "toSeconds":
		return a.Seconds()
	case "toMinutes":
		return a.Minutes()
	case "toHours":
		return a.Hours()
	}
	panic(name)
}

func ofFloats(name string, a time.Duration, b float64) any {
	x, y := new(big.Rat).SetInt(wide(a)), new(big.Rat).SetFloat64(b)
	if name == "multiply" {
		return nearest(x.Mul(x, y))
	}
	return nearest(x.Quo(x, y))
}

func ofTimes(name string, a time.Time, b string) any {
	switch name {
	case "add":
		return a.Add(duration(b)).Format(time.RFC3339Nano)
	case "subtract":
		// Two steps, because the least duration has no opposite.
		half := duration(b) / 2
		return a.Add(-half).Add(half - duration(b)).Format(time.RFC3339Nano)
	case "since":
		if result := a.Sub(instant(b)); instant(b).Add(result).Equal(a) {
			return result
		}
		return "error"
	case "compare":
		return a.Sub(instant(b)).Nanoseconds()
	case "toUtc":
		return a.UTC().Format(time.RFC3339Nano)
	}
	panic(name)
}

func ofRats(name string, a, b *big.Rat) any {
	if name == "divide" && b.Sign() == 0 {
		return "error"
	}
	methods := map[string]func(x, y *big.Rat) *big.Rat{"add": a.Add, "subtract": a.Sub, "multiply": a.Mul, "divide": a.Quo}
	return methods[name](a, b).RatString()
}

func main() {
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		words := strings.Fields(lines.Text())
		kind, name, a, b := words[0], words[1], words[2], words[3]
		switch kind {
		case "duration":
			fmt.Println(ofDurations(name, duration(a), duration(b)))
		case "float":
			fmt.Println(ofFloats(name, duration(a), must(strconv.ParseFloat(b, 64))))
		case "time":
			fmt.Println(ofTimes(name, instant(a), b))
		case "rat":
			fmt.Println(ofRats(name, rat(a), rat(b)))
		}
	}
}
