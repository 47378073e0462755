package typedmap

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"
	"net/netip"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
)

type (
	status  string
	timeout time.Duration
	audit   struct {
		By   string `json:"by"`
		Name string `json:"name"`
	}
	declined struct {
		Code int32 `json:"code"`
	}
	// day spells itself in JSON.
	day   struct{ time.Time }
	money struct{ cents int }
	span  struct{ from, to time.Time }
)

func (d *declined) Error() string          { return "declined" }
func (d day) MarshalJSON() ([]byte, error) { return json.Marshal(d.Format(time.DateOnly)) }
func (d *day) UnmarshalJSON(b []byte) (err error) {
	d.Time, err = time.Parse(`"2006-01-02"`, string(b))
	return err
}

type record struct {
	audit
	Name     string `json:"name"`
	ID       int64  `json:"id,string"`
	Status   status
	Secret   string     `json:"-"`
	Note     string     `json:"note,omitempty"`
	Shipped  time.Time  `json:"shipped,omitzero"`
	Placed   *time.Time `json:"placed"`
	Due      day        `json:"due"`
	Waits    []time.Duration
	Serial   big.Int
	Host     netip.Addr
	Tags     map[string]struct{}
	ByNumber map[int]bool
	Pair     [2]float64
	Next     *record
	Raw      json.RawMessage
	Failure  *declined
}

func refuses(t *testing.T, err error, want string) {
	t.Helper()
	var fault *Error
	if !errors.As(err, &fault) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an *Error with %q", err, want)
	}
}

func into[T any](t *testing.T, document string, want T) {
	t.Helper()
	var got T
	if err := Unmarshal([]byte(document), &got); err != nil {
		t.Errorf("%s: %v", document, err)
	}
	same(t, got, want)
}

func TestStruct(t *testing.T) {
	value := record{
		audit: audit{By: "ada"}, Name: "n", ID: 7, Status: "new", Placed: &start, Due: day{start},
		Waits: []time.Duration{time.Second}, Serial: *big.NewInt(9), Host: netip.MustParseAddr("127.0.0.1"),
		Tags: map[string]struct{}{"b": {}, "a": {}}, ByNumber: map[int]bool{10: true, 9: false}, Pair: [2]float64{1, 2},
		Raw: json.RawMessage(`{"|=int":"1"}`), Failure: &declined{51},
	}
	document := `{"by":"ada","name":"n","id":"7","Status":"new","placed|time.Time":"2031-04-05T00:00:00Z",` +
		`"due":"2031-04-05","Waits|time.Duration":["1s"],"Serial|*big.Int":"9","Host":"127.0.0.1",` +
		`"Tags|js.Set":["a","b"],"ByNumber|js.Map":[[{"|=int":"9"},false],[{"|=int":"10"},true]],"Pair":[1,2],` +
		`"Next":null,"Raw|int":"1","Failure|js.Error":{"fields":{"code|int32":"51"},"message":"declined","name":"Error"}}`
	same(t, string(must(Marshal(value))), document)
	into(t, document, value)

	var again record
	must(0, Deserialize(must(Serialize(&value)), &again))
	same(t, again, value)
}

func TestTypesThatArrive(t *testing.T) {
	for document, want := range map[string]any{
		`3`:                                 3.0,
		`{"|=int":[]}`:                      []int{},
		`{"|=uint8":["1"]}`:                 []any{uint8(1)},
		`{"|=int":{"a":"1","b":"2"}}`:       map[string]int{"a": 1, "b": 2},
		`{"|=int":{"b":"1","a":"2"}}`:       Map{[]Entry{{"b", 1}, {"a", 2}}, true},
		`{"|=js.Map":{"b":1,"2|any":2}}`:    Map{[]Entry{{"b", 1.0}, {"2", 2.0}}, true},
		`{"|=js.Set":[1,true]}`:             Set{1.0, true},
		`{"|=js.URLSearchParams":"a=1"}`:    url.Values{"a": {"1"}},
		`{"|=decimal.Decimal":"4.50"}`:      decimal.New(450, -2),
		`{"|=decimal.Decimal":"NaN"}`:       Tagged{"decimal.Decimal", "NaN"},
		`{"|=shop.Cart":{"b|int":[1.10]}}`:  Tagged{"shop.Cart", Map{[]Entry{{"b|int", []any{json.Number("1.10")}}}, true}},
		`{"|=typedmap.ByteSize":"1.25KiB"}`: ByteSize(1280),
	} {
		into(t, document, want)
		same(t, string(must(Marshal(want))), document)
	}
}

func TestConversions(t *testing.T) {
	into(t, `{"|=int":["1",null]}`, any([]any{1, nil}))
	into(t, `3`, 3)
	into(t, `1152921504606847000`, int64(1152921504606847000))
	into(t, `{"|=int":"3"}`, uint8(3))
	into(t, `{"|=int":"3"}`, 3.0)
	into(t, `{"|=int":"3"}`, big.NewInt(3))
	into(t, `{"|=int":"3"}`, json.Number("3"))
	into(t, `0.123456789012`, float32(0.123456789012))
	into(t, `19.99`, decimal.New(1999, -2))
	into(t, `"2031-04-05"`, start)
	into(t, `"90s"`, 90*time.Second)
	into(t, `{"|=time.Duration":"1s"}`, timeout(time.Second))
	into(t, `"AAE="`, []byte{0, 1})
	into(t, `{"|=uint8":["0","1"]}`, []byte{0, 1})
	into(t, `{"|=*url.URL":"https://shop.example/#"}`, url.URL{Scheme: "https", Host: "shop.example", Path: "/"})
	into(t, `{"|=netip.Addr":"::1"}`, netip.IPv6Loopback())
	into(t, `{"|=js.Set":["b","a"]}`, []string{"b", "a"})
	into(t, `{"|=js.Set":["a"]}`, map[status]bool{"a": true})
	into(t, `{"|=int":{"b":"1","a":"2"}}`, map[string]int64{"a": 2, "b": 1})
	into(t, `{"|=int":{"web":{"read":"5"}}}`, map[string]map[string]int{"web": {"read": 5}})
	into(t, `{"|=int":{"9":"1","10":"2"}}`, Map{[]Entry{{"9", 1}, {"10", 2}}, true})
	into(t, `{"7":"a"}`, map[uint]string{7: "a"})
	into(t, `{"BY":"ada","name|js.Undefined":"","other":1}`, audit{By: "ada"})
	into(t, `{"|=js.Error":{"message":"no"}}`, error(JSError{"message": "no"}))

	defaults := map[string]any{"a": 1.0}
	must(0, Unmarshal([]byte(`{"b":2}`), &defaults))
	same(t, defaults, map[string]any{"a": 1.0, "b": 2.0})

	var held any = &audit{}
	must(0, Unmarshal([]byte(`{"by":"ada"}`), &held))
	same(t, held, &audit{By: "ada"})
}

func TestWhatDoesNotFit(t *testing.T) {
	for _, each := range []struct {
		document string
		target   any
		want     string
	}{
		{`{"a":[1,1.5]}`, new(map[string][]int), `whole number (at ["a"][1])`},
		{`300`, new(uint8), "range of uint8"},
		{`-1`, new(uint64), "range of uint64"},
		{`"7"`, new(int), "cannot store a string in a int"},
		{`5`, new(time.Duration), "with units"},
		{`{"|=time.Duration":"1s"}`, new(int64), "cannot store"},
		{`{"|=time.Time":"Invalid Date"}`, new(time.Time), "no such value"},
		{`{"|=decimal.Decimal":"NaN"}`, new(decimal.Decimal), "cannot store"},
		{`{"by|js.Ref":"/a"}`, new(audit), `typedmap.Ref in a string (at ["by"])`},
		{`[1,2,3]`, new([2]int), "3 items"},
		{`{}`, new(time.Time), "cannot store"},
		{`{"|=js.Map":[[[],1]]}`, new(map[any]any), "cannot keep this key apart"},
		{`{"|=js.Set":[1,{"|=int":"1"}]}`, new(map[int]struct{}), "cannot keep this key apart"},
		{`1`, 1, "pass a pointer"},
		{"\"\xff\"", new(any), "not UTF-8"},
	} {
		refuses(t, Unmarshal([]byte(each.document), each.target), each.want)
	}
}

func TestWhatCannotBeWritten(t *testing.T) {
	loop, chain := map[string]any{}, new(any)
	loop["a"], *chain = loop, chain
	for _, each := range []struct {
		value any
		want  string
	}{
		{map[string]any{"a": []any{1, func() {}}}, `add an adapter for it (at ["a"][1])`},
		{money{1}, "exports no fields"},
		{loop, "cycle"},
		{chain, "cycle"},
		{[]string{"\xff"}, "not UTF-8; use a []byte (at [0])"},
		{&url.URL{Path: "a"}, "scheme"},
		{start.In(time.FixedZone("", 1)), "whole minutes"},
		{decimal.New(1, 1e9), "MaxDigits"},
		{ByteSize(-1), "expected a size"},
		{Set{1, int64(1)}, "read as one"},
		{Tagged{"money", 1}, "cannot have the tag"},
		{Tagged{"int", "x"}, "expected a number"},
		{Tagged{"shop.Cart", json.Number("1,2")}, "is no number"},
	} {
		_, err := Marshal(each.value)
		refuses(t, err, each.want)
	}
	_, err := Serialize(decode(t, `{"|=shop.Rate":1.00000000000000000001}`))
	refuses(t, err, "would lose digits")
}

func TestErrors(t *testing.T) {
	var got error
	must(0, Unmarshal(must(Marshal(fmt.Errorf("loading: %w", io.EOF))), &got))
	same(t, []string{got.Error(), errors.Unwrap(got).Error()}, []string{"loading: EOF", "EOF"})
}

func TestAdapters(t *testing.T) {
	errCents := errors.New("expected cents")
	codec := must(New(Options{Separator: "::", Adapters: []Adapter{
		Text("shop.Money", func(m money) (string, error) { return fmt.Sprint(m.cents, "c"), nil },
			func(text string) (m money, err error) {
				if _, err := fmt.Sscanf(text, "%dc", &m.cents); err != nil {
					return m, errCents
				}
				return m, nil
			}),
		Data("shop.Span", func(s span) ([2]time.Time, error) { return [2]time.Time{s.from, s.to}, nil },
			func(ends [2]time.Time) (span, error) { return span{ends[0], ends[1]}, nil }),
	}}))
	value := map[string]any{"a|int": []money{{5}}, "b": span{start, start}}
	document := `{"a|int::shop.Money":["5c"],"b::shop.Span":{"::=time.Time":["2031-04-05T00:00:00Z","2031-04-05T00:00:00Z"]}}`
	same(t, string(must(codec.Marshal(value))), document)
	var got any
	must(0, codec.Unmarshal([]byte(document), &got))
	same(t, got, value)

	err := codec.Unmarshal([]byte(`{"a::shop.Money":"x"}`), &got)
	same(t, errors.Is(err, errCents), true)
	refuses(t, codec.Unmarshal([]byte(`{"b::shop.Span":[1,2]}`), &got), `(at ["b"][0])`)
}

func TestOptions(t *testing.T) {
	plainText := Text("shop.Name", printed[string], printed[string])
	for _, options := range []Options{{Separator: "."}, {MaxDepth: -1}, {Adapters: []Adapter{{}}}, {Adapters: []Adapter{plainText}}} {
		if _, err := New(options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
	small := must(New(Options{MaxDepth: 2, MaxDigits: 5}))
	refuses(t, small.Unmarshal([]byte(`[[[]]]`), new(any)), "MaxDepth (2)")
	refuses(t, small.Unmarshal([]byte(`{"a|int":"123456"}`), new(any)), "MaxDigits (5)")
	refuses(t, Unmarshal([]byte(strings.Repeat("9", 10_001)), new(any)), "MaxDigits (10000)")
	refuses(t, Unmarshal([]byte(strings.Repeat(`{"|=js.Set":`, 300)+"[]"+strings.Repeat("}", 300)), new(any)), "MaxDepth")
	refuses(t, Unmarshal([]byte(strings.Repeat("[", 1e6)), new(any)), "depth")
}

func TestTrees(t *testing.T) {
	value := map[string]any{"n": 3.0, "b": []byte{1}, "m": Map{[]Entry{{"z", true}}, true}}
	binary := must(New(Options{Binary: true}))
	same(t, must(binary.Serialize(value)), map[string]any{"n": int64(3), "b": []byte{1}, "m|js.Map": []any{[]any{"z", true}}})
	same(t, must(Serialize([]byte{1})), map[string]any{"|=[]uint8": "AQ=="})

	shared := decode(t, `[{"|=js.Map":{"1":{"m|js.Map":{"z":0,"a/b":[]}}}},{"|=js.Ref":"/0/1/m/a~1b"}]`)
	same(t, must(Serialize(shared)).([]any)[1], map[string]any{"|=js.Ref": "/0/0/1/m/1/1"})

	var got any
	must(0, Deserialize(map[any]any{"n": int8(3), "big": uint64(1 << 60), "i|int": 5, "t|time.Time": start}, &got))
	same(t, got, map[string]any{"n": 3.0, "big": 1 << 60, "i": 5, "t": start})
	refuses(t, Deserialize(map[any]any{1: 2}, &got), "keys of a tree are strings")
}

// What is read can be written, and is then stable: go test -fuzz Unmarshal
func FuzzUnmarshal(f *testing.F) {
	for _, each := range append(load("values"), load("spellings")...) {
		for _, document := range append(each.Spellings, each.Document) {
			f.Add(document)
		}
	}
	f.Fuzz(func(t *testing.T, document string) {
		var value any
		_ = Unmarshal([]byte(document), new(record))
		if Unmarshal([]byte(document), &value) == nil {
			first := string(must(Marshal(value)))
			same(t, describe(decode(t, first)), describe(value))
		}
	})
}
