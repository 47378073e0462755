// The service adds up an order, and has the worker ship it. It takes the worker's URL, and prints its own.
package main

import (
	"bytes"
	"fmt"
	"io"
	"log"
	"math/big"
	"net"
	"net/http"
	"net/url"
	"os"
	"time"

	"github.com/shopspring/decimal"
	"polyglot/wire"
	"typed-map-codec/typedmap"
)

type Order struct {
	ID       int       `json:"id"`
	PlacedAt time.Time `json:"placedAt"`
	Customer struct {
		Name     string    `json:"name"`
		Since    time.Time `json:"since"`
		Homepage *url.URL  `json:"homepage"`
		Card     *big.Int  `json:"card"`
	} `json:"customer"`
	Lines []struct {
		SKU string `json:"sku"`
		// An int32 is a number in JavaScript, where an int is a bigint.
		Quantity int32           `json:"quantity"`
		Price    decimal.Decimal `json:"price"`
		Discount *big.Rat        `json:"discount"`
		Warranty time.Duration   `json:"warranty"`
	} `json:"lines"`
	Total     decimal.Decimal `json:"total"`
	ShipAt    time.Time       `json:"shipAt"`
	Retries   []time.Duration `json:"retries"`
	Tags      typedmap.Set    `json:"tags"`
	Stock     typedmap.Map    `json:"stock"`
	Signature []byte          `json:"signature"`
	Note      *string         `json:"note"`
}

// A Message has the order, and for each stop the types that it found there, by their paths.
type Message struct {
	Order Order                        `json:"order"`
	Seen  map[string]map[string]string `json:"seen"`
}

func noteTypes(types map[string]string, path string, v any) {
	switch v := v.(type) {
	case map[string]any:
		for name, item := range v {
			noteTypes(types, path+"."+name, item)
		}
	case []any:
		for index, item := range v {
			noteTypes(types, fmt.Sprint(path, ".", index), item)
		}
	case []time.Duration:
		for index, item := range v {
			noteTypes(types, fmt.Sprint(path, ".", index), item)
		}
	default:
		types[path] = fmt.Sprintf("%T", v)
	}
}

func handle(worker, mediaType string, request io.Reader) ([]byte, error) {
	body, err := io.ReadAll(request)
	if err != nil {
		return nil, err
	}
	// The second reading has no struct to go by, so the types that it finds are those of the document.
	var message Message
	var untyped map[string]any
	for _, target := range []any{&message, &untyped} {
		if err := wire.Unmarshal(mediaType, body, target); err != nil {
			return nil, err
		}
	}
	message.Seen = map[string]map[string]string{"Go": {}}
	noteTypes(message.Seen["Go"], "order", untyped["order"])

	for _, line := range message.Order.Lines {
		price := line.Price.Mul(decimal.NewFromInt32(line.Quantity))
		message.Order.Total = message.Order.Total.Add(price.Sub(price.Mul(decimal.NewFromBigRat(line.Discount, 4))))
	}

	if body, err = wire.Marshal(mediaType, message); err != nil {
		return nil, err
	}
	response, err := http.Post(worker, mediaType, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if body, err = io.ReadAll(response.Body); err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("the worker answered %s: %s", response.Status, body)
	}
	return body, err
}

func main() {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("http://%s\n", listener.Addr())
	log.Fatal(http.Serve(listener, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mediaType := r.Header.Get("Content-Type")
		reply, err := handle(os.Args[1], mediaType, http.MaxBytesReader(w, r.Body, 1<<20))
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		w.Header().Set("Content-Type", mediaType)
		w.Write(reply)
	})))
}
