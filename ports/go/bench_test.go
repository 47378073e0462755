package typedmap

import (
	"encoding/json"
	"fmt"
	"testing"
	"time"

	"github.com/shopspring/decimal"
)

var start = time.Date(2031, 4, 5, 0, 0, 0, 0, time.UTC)

func orderRecord(index int) any {
	lines := []any{}
	for line := range 1 + index%4 {
		lines = append(lines, map[string]any{
			"sku": fmt.Sprint("SKU-", index), "quantity": float64(1 + line), "price": float64(index) + 0.99,
		})
	}
	customer := map[string]any{
		"name": "amber cedar", "email": fmt.Sprintf("user%d@shop.example", index), "since": start.AddDate(0, 0, -index),
	}
	return map[string]any{
		"id": 1<<60 + index, "placedAt": start.Add(time.Duration(index) * 12345 * time.Millisecond),
		"customer": customer, "paid": index%5 > 0, "note": []any{"leave at the gate", nil}[index%2], "lines": lines,
	}
}

func articleRecord(index int) any {
	return map[string]any{
		"id": float64(index), "title": "amber basalt cedar", "score": float64(index) / 997, "tags": []any{"a", "b"},
		"author": map[string]any{"name": "ivory", "verified": index%2 == 0},
	}
}

func richRecord(index int) any {
	length := time.Duration(index) * time.Second
	return map[string]any{
		"at": start.Add(length), "hold": length, "total": decimal.New(int64(index), -2),
		"tags": Set{"gift", fmt.Sprint("tag", index)}, "stock": map[string]int{"eu": index, "us": 7},
	}
}

// Benchmark reports how many times as long Marshal and Unmarshal take as encoding/json on the same tagged tree.
// It compares the shortest time of each, in interleaved runs: go test -run '^$' -bench . -benchtime 100x
func Benchmark(b *testing.B) {
	for name, record := range map[string]func(int) any{"order": orderRecord, "article": articleRecord, "rich": richRecord} {
		records := make([]any, 1000)
		for index := range records {
			records[index] = record(index)
		}
		data := must(Marshal(records))
		var tree any
		must(0, json.Unmarshal(data, &tree))
		runs := []func(){
			func() { must(Marshal(records)) },
			func() { must(json.Marshal(tree)) },
			func() { must(0, Unmarshal(data, new(any))) },
			func() { must(0, json.Unmarshal(data, new(any))) },
		}
		b.Run(name, func(b *testing.B) {
			least := []float64{1e9, 1e9, 1e9, 1e9}
			for range b.N {
				for index, run := range runs {
					began := time.Now()
					run()
					least[index] = min(least[index], time.Since(began).Seconds())
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(least[0]/least[1], "x-Marshal")
			b.ReportMetric(least[2]/least[3], "x-Unmarshal")
		})
	}
}
