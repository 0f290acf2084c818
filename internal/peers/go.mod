module github.com/gf256/gf256/internal/peers

go 1.25.0

require (
	github.com/klauspost/reedsolomon v1.15.0
	github.com/makiuchi-d/gozxing v0.1.1
	github.com/gf256/gf256 v0.0.0
	gonum.org/v1/plot v0.17.0
	rsc.io/qr v0.2.0
	storj.io/infectious v1.0.1
)

require (
	codeberg.org/go-fonts/liberation v0.5.0 // indirect
	codeberg.org/go-latex/latex v0.2.0 // indirect
	codeberg.org/go-pdf/fpdf v0.11.1 // indirect
	git.sr.ht/~sbinet/gg v0.7.0 // indirect
	github.com/ajstarks/svgo v0.0.0-20211024235047-1546f124cd8b // indirect
	github.com/golang/freetype v0.0.0-20170609003504-e2365dfdc4a0 // indirect
	github.com/klauspost/cpuid/v2 v2.4.2 // indirect
	golang.org/x/image v0.30.0 // indirect
	golang.org/x/sys v0.41.0 // indirect
	golang.org/x/text v0.28.0 // indirect
	golang.org/x/xerrors v0.0.0-20200804184101-5ec99f83aff1 // indirect
)

replace github.com/gf256/gf256 => ../..
