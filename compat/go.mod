module github.com/solidgo/solidgo/compat

go 1.26.0

require github.com/solidgo/solidgo v0.0.0

require (
	github.com/cockroachdb/apd/v3 v3.2.3 // indirect
	github.com/google/uuid v1.6.0 // indirect
	github.com/lib/pq v1.12.3
	github.com/remyoudompheng/bigfft v0.0.0-20230129092748-24d4a6f8daec // indirect
	golang.org/x/sys v0.51.0 // indirect
	modernc.org/mathutil v1.7.1 // indirect
)

replace github.com/solidgo/solidgo => ../
