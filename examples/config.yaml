# A service's settings. The text after each | says what type the value has.
name: checkout
port: 8080
maxBytes|int: 9007199254740993
timeout|time.Duration: 90s
released|time.Time: 2009-11-10T23:00:00Z
fee|decimal.Decimal: 0.10
budgets|time.Duration: { read: 5s, write: 250ms }
regions|js.Set: [eu, us]
minimum|shop.Money: 4.50 EUR
