module polyglot

go 1.22

require (
	github.com/shopspring/decimal v1.4.0
	github.com/vmihailenco/msgpack/v5 v5.4.1
	typed-map-codec/typedmap v0.0.0
)

require github.com/vmihailenco/tagparser/v2 v2.0.0 // indirect

replace typed-map-codec/typedmap => ../../../ports/go
