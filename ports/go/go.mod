module typed-map-codec/typedmap

go 1.22

require github.com/shopspring/decimal v1.4.0
