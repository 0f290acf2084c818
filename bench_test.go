package gf256

import (
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/gf256/gf256/internal/shardserver"
)

// These benchmarks are for profiling. The comparisons with other libraries are in internal/peers.

// Each result feeds the next call, so these benchmarks measure latency.
func BenchmarkElement(b *testing.B) {
	for _, op := range []struct {
		name string
		next func(Element) Element
	}{
		{"Mul", func(a Element) Element { return a.Mul(a) }},
		{"Inv", func(a Element) Element { return must(a.Inv()) }},
		{"Pow", func(a Element) Element { return a.Pow(254) }},
	} {
		b.Run(op.name, func(b *testing.B) {
			for a := FromByte(0x53); b.Loop(); {
				a = op.next(a)
			}
		})
	}
}

func BenchmarkIsIrreducible(b *testing.B) {
	p := poly("x^571 + x^10 + x^5 + x^2 + 1")
	for b.Loop() {
		p.IsIrreducible()
	}
}

func BenchmarkNewField(b *testing.B) {
	for b.Loop() {
		must(NewField(0x187))
	}
}

func BenchmarkSlices(b *testing.B) {
	dot := sliceOp{name: "Dot", run: func(_, x, y []byte, _ byte) { QR().Dot(x, y) }}
	for _, op := range append(sliceOps(QR()), dot) {
		for _, n := range []int{15, 4 << 10, 1 << 20} {
			b.Run(fmt.Sprintf("%s/%d", op.name, n), func(b *testing.B) {
				s := randomRows(newRand(), 3, n)
				b.SetBytes(int64(n))
				for b.Loop() {
					op.run(s[0], s[1], s[2], 0x8E)
				}
			})
		}
	}
}

func BenchmarkMatrixMul(b *testing.B) {
	m := must(QR().NewMatrix(randomRows(newRand(), 128, 128)))
	for b.Loop() {
		must(m.Mul(m))
	}
}

func BenchmarkNewReedSolomon(b *testing.B) {
	for b.Loop() {
		must(NewReedSolomon(QRParams(10)))
	}
}

func BenchmarkCorrectErasures(b *testing.B) {
	rng, c := newRand(), must(NewReedSolomon(QRParams(32)))
	received, erasures := damage(rng, must(c.Encode(nil, randomBytes(rng, 223))), 0, 32)
	for b.Loop() {
		word := [255]byte(received)
		must(c.Correct(word[:], erasures))
	}
}

// BenchmarkGateway downloads a file through the gateway example, from servers that wait 5 ms before each answer. It
// reports the gateway's speed as a ratio to two ways of fetching the healthy data shards one after the other: through
// a server that only relays them, and directly, which saves passing the bytes through a second connection.
func BenchmarkGateway(b *testing.B) {
	const size, delay = 64<<20 - 4, 5 * time.Millisecond // This size needs no padding.
	defer log.SetOutput(log.Writer())
	log.SetOutput(io.Discard)
	code := must(NewErasureCode(10, 4, BackblazeShards))
	shards := must(code.Split(randomBytes(newRand(), size)))
	healthy := shardserver.Start(shards, delay, nil)
	defer healthy.Close()

	fetch := func(w io.Writer, urls ...string) (n int64) {
		for _, url := range urls {
			response := must(healthy.Client.Get(url))
			n += must(io.Copy(w, response.Body))
			response.Body.Close()
		}
		return n
	}
	relay := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", fmt.Sprint(size))
		fetch(w, healthy.URLs[:10]...)
	}))
	defer relay.Close()
	timed := func(urls ...string) float64 {
		start := time.Now()
		if n := fetch(io.MultiWriter(io.Discard), urls...); n != size { // MultiWriter makes Copy read 32 KiB at a time.
			panic(fmt.Sprint("got ", n, " bytes"))
		}
		return time.Since(start).Seconds()
	}

	for lost, servers := range []behaviors{nil, {3: shardserver.Lost}} {
		b.Run(fmt.Sprint(lost, "_lost"), func(b *testing.B) {
			cluster := shardserver.Start(shards, delay, servers)
			defer cluster.Close()
			front := httptest.NewServer(NewGateway(code, cluster.URLs, size, cluster.Client, time.Minute))
			defer front.Close()
			var ours, relayed, direct float64
			for b.Loop() {
				ours += timed(front.URL)
				relayed += timed(relay.URL)
				direct += timed(healthy.URLs[:10]...)
			}
			b.ReportMetric(ours*1e9/float64(b.N), "ns/op")
			b.ReportMetric(relayed/ours, "of-relayed")
			b.ReportMetric(direct/ours, "of-direct")
		})
	}
}
