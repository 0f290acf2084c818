module github.com/gf256/gf256/internal/peers

go 1.24

require (
	github.com/klauspost/reedsolomon v1.14.2
	github.com/makiuchi-d/gozxing v0.1.1
	github.com/gf256/gf256 v0.0.0
	rsc.io/qr v0.2.0
	storj.io/infectious v0.0.2
)

require (
	github.com/klauspost/cpuid/v2 v2.3.0 // indirect
	golang.org/x/sys v0.30.0 // indirect
	golang.org/x/xerrors v0.0.0-20200804184101-5ec99f83aff1 // indirect
)

replace github.com/gf256/gf256 => ../..
