module relay

go 1.22

require (
	github.com/bep/tmc v0.5.1
	github.com/shopspring/decimal v1.4.0
	gopkg.in/yaml.v2 v2.4.0
	polyglot v0.0.0
	typed-map-codec/typedmap v0.0.0
)

require (
	github.com/vmihailenco/msgpack/v5 v5.4.1 // indirect
	github.com/vmihailenco/tagparser/v2 v2.0.0 // indirect
)

replace (
	polyglot => ../../../examples/polyglot/service
	typed-map-codec/typedmap => ../../../ports/go
)
