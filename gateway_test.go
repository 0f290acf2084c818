package gf256_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gf256/gf256"
	"github.com/gf256/gf256/internal/fixture"
	"github.com/gf256/gf256/internal/shardserver"
)

// These are the tests and the benchmark of example_gateway_test.go.

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type behaviors = map[int]shardserver.Behavior

// The file has a size that needs padding, and shards that take several reads.
const (
	shardLength = 70_000
	fileSize    = 10*shardLength - 3
	quarter     = shardLength / 4
)

var gatewayFile = sync.OnceValue(func() []byte { return fixture.Bytes(fixture.NewRand(), fileSize) })

// A site is the gateway for gatewayFile, with the servers of its 10+4 shards.
type site struct {
	*shardserver.Cluster
	t       *testing.T
	gateway *gateway
	front   *httptest.Server // runs the gateway
	logged  []string         // the lines that the gateway has logged
}

// startedGoroutines counts the goroutines that a go statement has started. runtime.NumGoroutine would not do, because
// under JavaScript it also counts a goroutine that the runtime keeps after a timer has fired.
func startedGoroutines() int {
	stacks := make([]byte, 1<<20)
	return bytes.Count(stacks[:runtime.Stack(stacks, true)], []byte("\ncreated by "))
}

// withSite runs use against a new site. When all the servers have stopped, it checks that nothing has leaked. It
// returns the site, whose counts are then final.
func withSite(t *testing.T, servers behaviors, use func(*site)) *site {
	t.Helper()
	var logged strings.Builder
	defer log.SetOutput(log.Writer())
	log.SetOutput(&logged)

	goroutines, code := startedGoroutines(), must(gf256.NewErasureCode(10, 4, gf256.BackblazeShards))
	s := &site{Cluster: shardserver.Start(t, must(code.Split(gatewayFile())), 0, servers), t: t}
	s.gateway = &gateway{code: code, urls: s.URLs, size: fileSize, client: s.Client, timeout: time.Hour}
	s.front = httptest.NewServer(s.gateway)
	use(s)
	s.front.Close()
	s.Close()
	for wait := time.Millisecond; startedGoroutines() > goroutines; wait *= 2 {
		if wait > time.Minute {
			t.Fatalf("%d goroutines have leaked", startedGoroutines()-goroutines)
		}
		time.Sleep(wait)
	}
	if open := s.OpenBodies.Load(); open != 0 {
		t.Errorf("%d responses were not closed", open)
	}
	log.SetOutput(io.Discard) // This orders the writes before the read below.
	s.logged = slices.Collect(strings.Lines(logged.String()))
	return s
}

// get asks for the given ranges of the file, or for all of it if ranges is empty.
func (s *site) get(ranges string) *http.Response {
	request, want := must(http.NewRequest("GET", s.front.URL, nil)), http.StatusOK
	if ranges != "" {
		request.Header.Set("Range", "bytes="+ranges)
		want = http.StatusPartialContent
	}
	response := must(s.front.Client().Do(request))
	if response.StatusCode != want {
		s.t.Errorf("the ranges %q give the status %d", ranges, response.StatusCode)
	}
	return response
}

// span returns the range for the bytes [from, to) of the file.
func span(from, to int) string { return fmt.Sprint(from, "-", to-1) }

func (s *site) wantDownload(ranges string, want []byte) {
	response := s.get(ranges)
	defer response.Body.Close()
	if got, err := io.ReadAll(response.Body); err != nil || !bytes.Equal(got, want) {
		s.t.Errorf("the range %q: got %d bytes that are wrong, or the error %v", ranges, len(got), err)
	}
}

// A pacedClient reads a quarter of a shard at a time, and calls pause before each read. The number of requests for a
// dead shard depends on the size of the reads, and net/http does not promise any size.
type pacedClient struct {
	*httptest.ResponseRecorder
	pause func(received int)
}

func (c pacedClient) ReadFrom(r io.Reader) (int64, error) {
	for buf := make([]byte, quarter); ; {
		if c.pause != nil {
			c.pause(c.Body.Len())
		}
		n, err := r.Read(buf)
		c.Body.Write(buf[:n])
		if err != nil {
			return int64(c.Body.Len()), err
		}
	}
}

// download calls the gateway directly, and returns the body of its answer, or nil if the gateway has aborted it.
// The function pause may be nil.
func (s *site) download(header http.Header, pause func(received int)) []byte {
	defer func() {
		if cause := recover(); cause != nil && cause != http.ErrAbortHandler {
			panic(cause)
		}
	}()
	request, client := httptest.NewRequest("GET", "/", nil), pacedClient{httptest.NewRecorder(), pause}
	request.Header = header
	s.gateway.ServeHTTP(client, request)
	return client.Body.Bytes()
}

func (s *site) wantBytes(got, want []byte) {
	s.t.Helper()
	if !bytes.Equal(got, want) {
		s.t.Errorf("got %d bytes that are not the %d bytes wanted", len(got), len(want))
	}
}

// wantCost checks the requests for shards, the bytes that they have asked for, and a part of each line of the log.
func (s *site) wantCost(requests, bytes int, logged ...string) {
	s.t.Helper()
	if s.Requests.Load() != int64(requests) || s.Bytes.Load() != int64(bytes) ||
		!slices.EqualFunc(s.logged, logged, strings.Contains) {
		s.t.Errorf("made %d requests for %d bytes, and logged %q; want %d, %d and %q",
			s.Requests.Load(), s.Bytes.Load(), s.logged, requests, bytes, logged)
	}
}

func TestRequestsOfTheGateway(t *testing.T) {
	ignoresRange := func(w http.ResponseWriter, _ *http.Request, shard []byte) { w.Write(shard) }
	isShifted := func(w http.ResponseWriter, r *http.Request, shard []byte) {
		shardserver.Healthy(w, r, slices.Concat([]byte{0}, shard))
	}
	startsAt0 := func(w http.ResponseWriter, r *http.Request, shard []byte) {
		r.Header.Set("Range", "bytes=0-5095")
		shardserver.Healthy(w, r, shard)
	}
	isCompressed := func(w http.ResponseWriter, r *http.Request, shard []byte) {
		w.Header().Set("Content-Encoding", "gzip")
		shardserver.Healthy(w, r, make([]byte, len(shard)))
	}
	compressesIfAllowed := func(w http.ResponseWriter, r *http.Request, shard []byte) {
		if r.Header.Get("Accept-Encoding") == "identity" {
			shardserver.Healthy(w, r, shard)
		} else {
			isCompressed(w, r, shard)
		}
	}
	lost, down := shardserver.Lost, shardserver.Down
	const whole, part, from = shardLength, 4096, 3*shardLength + 1000
	small := http.Header{"Range": {"bytes=" + span(from, from+part)}}

	// Four reads need shard 3. If its server is dead, FileReader gives it a turn in the first two.
	const deadTwice = 20*whole + 3*quarter
	for _, tt := range []struct {
		name            string
		servers         behaviors
		header          http.Header
		requests, bytes int
		logged          []string
	}{
		{"all are healthy", nil, nil, 10, 10 * whole, nil},
		{"one is lost", behaviors{3: lost}, nil, 20, 20 * whole, []string{"got status 404"}},
		{"a range", nil, small, 1, part, nil},
		{"a range, and five others are down", behaviors{0: down, 1: down, 2: down, 4: down, 10: down}, small, 1, part, nil},
		{"a range of a lost shard", behaviors{3: lost, 5: down}, small, 12, 12 * part, []string{"404", "127.0.0.1"}},
		{"one is down", behaviors{3: down}, nil, 21, deadTwice, []string{"127.0.0.1", "127.0.0.1"}},
		{"one always cuts its body at once", behaviors{3: shardserver.After(0, down)}, nil, 21, deadTwice, []string{"127.0.0.1", "127.0.0.1"}},
		{"one cuts each body", behaviors{3: shardserver.After(30_000, down)}, nil, 12, 10*whole + 40_000 + 10_000, nil},
		{"one cuts each body in a range", behaviors{3: shardserver.After(2000, down)}, small, 3, part + 2096 + 96, nil},
		{"one answers with 200 and the range", behaviors{3: shardserver.WithStatus(200)}, small, 1, part, nil},
		{"one ignores Range", behaviors{3: ignoresRange}, small, 11, 11 * part, []string{"got status 200"}},
		{"one starts elsewhere", behaviors{3: startsAt0}, small, 11, 11 * part, []string{"bytes 0-5095/70000"}},
		{"one has another length", behaviors{3: isShifted}, nil, 20, 20 * whole, []string{"bytes 0-69999/70001"}},
		{"one has another status", behaviors{3: shardserver.WithStatus(499)}, nil, 20, 20 * whole, []string{"got status 499"}},
		{"one has a server error", behaviors{3: shardserver.WithStatus(500)}, nil, 21, deadTwice, []string{"status 500", "status 500"}},
		{"one is busy", behaviors{3: shardserver.WithStatus(429)}, nil, 21, deadTwice, []string{"status 429", "status 429"}},
		{"one compresses if it may", behaviors{3: compressesIfAllowed}, nil, 10, 10 * whole, nil},
		{"one has a Content-Encoding", behaviors{3: isCompressed}, nil, 20, 20 * whole, []string{`Content-Encoding "gzip"`}},
	} {
		t.Run(tt.name, func(t *testing.T) {
			want := gatewayFile()
			if tt.header != nil {
				want = want[from:][:part]
			}
			s := withSite(t, tt.servers, func(s *site) { s.wantBytes(s.download(tt.header, nil), want) })
			s.wantCost(tt.requests, tt.bytes, tt.logged...)
		})
	}
}

func TestTheGatewayAsksOnlyForTheRange(t *testing.T) {
	for _, tt := range []struct {
		ranges          string
		from, to        int
		requests, bytes int
	}{
		{"0-0", 0, 1, 1, 1},
		{"-22", fileSize - 22, fileSize, 1, 22},
		{"699000-", 699_000, fileSize, 1, 997},
		{"699000-800000", 699_000, fileSize, 1, 997},
		{"69000-69999", 69_000, 70_000, 1, 1000},
		{"69000-70999", 69_000, 71_000, 2, 2000},
		{"1000-70999", 1000, 71_000, 2, shardLength},
		// A range that is longer than a shard asks for the whole rest of each shard.
		{"1000-71000", 1000, 71_001, 2, 2*shardLength - 1000},
		{"0-", 0, fileSize, 10, 10 * shardLength},
		{"-800000", 0, fileSize, 10, 10 * shardLength},
	} {
		t.Run(tt.ranges, func(t *testing.T) {
			s := withSite(t, nil, func(s *site) { s.wantDownload(tt.ranges, gatewayFile()[tt.from:tt.to]) })
			s.wantCost(tt.requests, tt.bytes)
		})
	}
}

// A reader of a zip file makes such requests.
func TestTheGatewayReusesItsConnectionsForSmallRanges(t *testing.T) {
	const count, length = 246, 2000
	s := withSite(t, nil, func(s *site) {
		for from := 0; from < count*length; from += length {
			s.wantDownload(span(from, from+length), gatewayFile()[from:][:length])
		}
	})
	s.wantCost(count, count*length)
	if n := s.Connections.Load(); n > count/10 { // Eight are enough, but net/http does not promise to keep each one.
		t.Errorf("%d ranges have opened %d connections", count, n)
	}
}

// ServeContent ignores the range if the condition in If-Range is false, so endOfRange is then wrong.
func TestTheGatewayReadsBeyondARangeThatIsIgnored(t *testing.T) {
	header := http.Header{"Range": {"bytes=0-39999"}, "If-Range": {`"another version"`}}
	for _, servers := range []behaviors{nil, {3: shardserver.Overlong}} {
		s := withSite(t, servers, func(s *site) { s.wantBytes(s.download(header, nil), gatewayFile()) })
		s.wantCost(20, 10*shardLength)
	}
}

func TestTheGatewayResumesADownloadOfTheSameVersion(t *testing.T) {
	withSite(t, nil, func(s *site) {
		etag := must(s.front.Client().Head(s.front.URL)).Header.Get("ETag")
		resume := http.Header{"Range": {"bytes=600000-"}, "If-Range": {etag}}
		s.wantBytes(s.download(resume, nil), gatewayFile()[600_000:])
		s.gateway.urls = slices.Clone(s.URLs)
		s.gateway.urls[13] += "/version2"
		s.wantBytes(s.download(resume, nil), gatewayFile())
	})
}

// The comment on the type gateway states this limit.
func TestTheGatewayResumesFromNewShardsAtTheOldURLs(t *testing.T) {
	replaced := func(w http.ResponseWriter, r *http.Request, shard []byte) {
		shardserver.Healthy(w, r, make([]byte, len(shard)))
	}
	withSite(t, behaviors{9: replaced}, func(s *site) {
		etag := must(s.front.Client().Head(s.front.URL)).Header.Get("ETag")
		if asked := s.Requests.Load(); asked != 0 {
			t.Errorf("the ETag has taken %d requests, so it may depend on the shards", asked)
		}
		s.wantBytes(s.download(http.Header{"Range": {"bytes=-100"}, "If-Range": {etag}}, nil), make([]byte, 100))
	})
}

func TestTheGatewayServesAnEmptyFile(t *testing.T) {
	g := &gateway{code: must(gf256.NewErasureCode(1, 1, gf256.BackblazeShards)), urls: make([]string, 2)}
	response := httptest.NewRecorder()
	g.ServeHTTP(response, httptest.NewRequest("GET", "/", nil))
	if response.Code != http.StatusOK || response.Body.Len() > 0 {
		t.Errorf("got the status %d, and %q", response.Code, response.Body)
	}
}

// The client pauses twice in shard 3, and each time all the servers close their responses.
func TestTheGatewaySurvivesPauses(t *testing.T) {
	const askedAgain = 3*quarter + quarter
	for _, tt := range []struct {
		servers         behaviors
		requests, bytes int
		logged          []string
	}{
		{nil, 10 + 2, 10*shardLength + askedAgain, nil},
		{behaviors{3: shardserver.Lost}, 20 + 2*10, 20*shardLength + 10*askedAgain, []string{"404"}},
	} {
		s := withSite(t, tt.servers, func(s *site) {
			s.wantBytes(s.download(nil, func(received int) {
				if received == 3*shardLength+quarter || received == 3*shardLength+3*quarter {
					for i := range s.URLs {
						s.Cut(i)
					}
				}
			}), gatewayFile())
		})
		s.wantCost(tt.requests, tt.bytes, tt.logged...)
	}
}

// The server of each data shard is away during the last quarter of that shard. It is asked once more for that quarter,
// and then ten other servers are.
func TestTheGatewaySurvivesRestarts(t *testing.T) {
	s := withSite(t, nil, func(s *site) {
		s.wantBytes(s.download(nil, func(received int) {
			switch shard := received / shardLength; {
			case received%shardLength == 3*quarter:
				s.Stop(shard)
			case shard > 0:
				s.Resume(shard - 1)
			}
		}), gatewayFile())
	})
	s.wantCost(10*(1+11), 10*(shardLength+11*quarter), slices.Repeat([]string{"refused"}, 10)...)
}

// This is the same restart behind a proxy. Each server answers 503 once, and the later shards need it as a helper.
func TestTheGatewaySurvivesRestartsBehindAProxy(t *testing.T) {
	var away atomic.Int64
	servers := behaviors{}
	for i := range 10 {
		servers[i] = func(w http.ResponseWriter, r *http.Request, shard []byte) {
			if away.Load() == int64(i) {
				http.Error(w, "restarting", http.StatusServiceUnavailable)
			} else {
				shardserver.Healthy(w, r, shard)
			}
		}
	}
	s := withSite(t, servers, func(s *site) {
		s.wantBytes(s.download(nil, func(received int) {
			away.Store(-1)
			if shard := received / shardLength; received%shardLength == 3*quarter {
				away.Store(int64(shard))
				s.Cut(shard)
			}
		}), gatewayFile())
	})
	s.wantCost(10*(1+11), 10*(shardLength+11*quarter), slices.Repeat([]string{"status 503"}, 10)...)
}

// Too few other shards are left, so FileReader asks for the same offset again.
func TestTheGatewayAsksAgainAfterAnEmptyResponse(t *testing.T) {
	var hasFailed atomic.Bool
	failsOnce := func(w http.ResponseWriter, r *http.Request, shard []byte) {
		if hasFailed.Swap(true) {
			shardserver.Healthy(w, r, shard)
		} else {
			shardserver.After(0, shardserver.Down)(w, r, shard)
		}
	}
	lost := shardserver.Lost
	withSite(t, behaviors{0: failsOnce, 10: lost, 11: lost, 12: lost, 13: lost}, func(s *site) {
		s.wantDownload("0-99", gatewayFile()[:100])
	})
}

func TestTheGatewayWaitsOnceForASilentServer(t *testing.T) {
	ourTimeout := func(s *site, timeout time.Duration) { s.gateway.timeout = timeout }
	clientsTimeout := func(s *site, timeout time.Duration) { s.Transport.ResponseHeaderTimeout = timeout }
	for _, tt := range []struct {
		silent shardserver.Behavior
		set    func(*site, time.Duration)
		bytes  int
		logged string
	}{
		{shardserver.Silent, ourTimeout, 20 * shardLength, context.DeadlineExceeded.Error()},
		{shardserver.Silent, clientsTimeout, 20 * shardLength, "127.0.0.1"},
		// The third read of shard 3 times out, and the helpers are asked for the second half.
		{shardserver.After(40_000, shardserver.Silent), ourTimeout, 15 * shardLength, context.DeadlineExceeded.Error()},
	} {
		// On a slow machine, healthy servers time out too. Then the test tries again with more patience.
		for timeout := 100 * time.Millisecond; ; timeout *= 4 {
			var got []byte
			s := withSite(t, behaviors{3: tt.silent}, func(s *site) {
				tt.set(s, timeout)
				got = s.download(nil, nil)
			})
			if wasSlow := len(s.logged) > 1 || s.Bytes.Load() > int64(tt.bytes); wasSlow && timeout < 5*time.Second {
				continue
			}
			s.wantBytes(got, gatewayFile())
			s.wantCost(20, tt.bytes, tt.logged)
			break
		}
	}
}

// The comment on the type gateway states this limit.
func TestTheGatewayNeedsAConnectionForEachDataShard(t *testing.T) {
	code := must(gf256.NewErasureCode(10, 4, gf256.BackblazeShards))
	shards := must(code.Split(gatewayFile()))
	hasAllButShard3 := func(w http.ResponseWriter, r *http.Request, _ []byte) {
		var i int
		if must(fmt.Sscanf(r.URL.Path, "/%d", &i)); i == 3 {
			shardserver.Lost(w, r, nil)
		} else {
			shardserver.Healthy(w, r, shards[i])
		}
	}
	for connections, timeout := range map[int]time.Duration{9: 50 * time.Millisecond, 10: time.Minute} {
		withSite(t, behaviors{0: hasAllButShard3}, func(s *site) {
			s.Transport.MaxConnsPerHost, s.gateway.timeout, s.gateway.urls = connections, timeout, nil
			for i := range shards {
				s.gateway.urls = append(s.gateway.urls, fmt.Sprint(s.URLs[0], "/", i))
			}
			if works := bytes.Equal(s.download(nil, nil), gatewayFile()); works != (connections == 10) {
				t.Errorf("with %d connections, the download works: %t", connections, works)
			}
		})
	}
}

// Each server waits until all ten have been asked. Asking them in turn would never end.
func TestTheGatewayAsksItsHelpersAtOnce(t *testing.T) {
	var asked sync.WaitGroup
	asked.Add(10)
	servers := behaviors{0: shardserver.Lost}
	for i := 1; i <= 10; i++ {
		servers[i] = func(w http.ResponseWriter, r *http.Request, shard []byte) {
			asked.Done()
			asked.Wait()
			shardserver.Healthy(w, r, shard)
		}
	}
	withSite(t, servers, func(s *site) {
		s.gateway.timeout = 20 * time.Second
		s.wantDownload("0-99", gatewayFile()[:100])
	})
}

func TestTheGatewayServesManyClients(t *testing.T) {
	withSite(t, behaviors{3: shardserver.Lost}, func(s *site) {
		var clients sync.WaitGroup
		for from := 0; from < 400_000; from += 50_000 {
			clients.Add(1)
			go func() {
				defer clients.Done()
				s.wantDownload(span(from, from+100_000), gatewayFile()[from:][:100_000])
			}()
		}
		clients.Wait()
	})
}

func TestTheGatewayAnswersSeveralRangesWithTheWholeFile(t *testing.T) {
	// Without this setting, newer versions of Go would ignore the header themselves, because go.mod names an older Go.
	// A go:debug line would not do, because the older versions refuse an unknown setting.
	t.Setenv("GODEBUG", os.Getenv("GODEBUG")+",httpservecontentmaxranges=10")
	const ranges = "bytes=10-19,200000-200099,20-29"
	header := http.Header{"Range": {ranges}}
	s := withSite(t, nil, func(s *site) { s.wantBytes(s.download(header, nil), gatewayFile()) })
	s.wantCost(10, 10*shardLength)
	if header.Get("Range") != ranges {
		t.Error("the handler has changed its request")
	}
}

func TestTheGatewayEndsWhenTheClientHangsUp(t *testing.T) {
	isWaiting := make(chan bool)
	servers := behaviors{1: func(w http.ResponseWriter, r *http.Request, shard []byte) {
		close(isWaiting)
		shardserver.Silent(w, r, shard)
	}}
	s := withSite(t, servers, func(s *site) {
		response := s.get("")
		defer response.Body.Close()
		must(io.CopyN(io.Discard, response.Body, 40_000))
		<-isWaiting
	})
	if len(s.logged) > 0 {
		t.Errorf("logged %q", s.logged)
	}
}

// A withoutLength removes Content-Length, as compressing middleware does. A short body then looks complete.
type withoutLength struct{ http.ResponseWriter }

func (w withoutLength) WriteHeader(status int) {
	w.Header().Del("Content-Length")
	w.ResponseWriter.WriteHeader(status)
}

func TestTheGatewayBreaksADownloadThatItCannotFinish(t *testing.T) {
	lost := shardserver.Lost
	s := withSite(t, behaviors{3: lost, 4: lost, 5: lost, 6: lost, 7: lost}, func(s *site) {
		s.front.Close()
		s.front = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			s.gateway.ServeHTTP(withoutLength{w}, r)
		}))
		response := s.get("")
		defer response.Body.Close()
		if got, err := io.ReadAll(response.Body); err == nil || !bytes.HasPrefix(gatewayFile(), got) {
			t.Errorf("got %d bytes, and the error %v", len(got), err)
		}
	})
	const aborted = `aborting the download of "/": gf256: at offset 210000 of the file, 9 shards are left`
	if len(s.logged) != 5+1 || !strings.Contains(s.logged[5], aborted) {
		t.Errorf("logged %q", s.logged)
	}
}

// BenchmarkGateway downloads a file through the gateway example, from servers that wait 5 ms before each answer. It
// reports the gateway's speed as a ratio to two ways of fetching the healthy data shards one after the other: through
// a server that only relays them, and directly, which saves passing the bytes through a second connection.
func BenchmarkGateway(b *testing.B) {
	const size, delay = 64<<20 - 4, 5 * time.Millisecond // This size needs no padding.
	defer log.SetOutput(log.Writer())
	log.SetOutput(io.Discard)
	code := must(gf256.NewErasureCode(10, 4, gf256.BackblazeShards))
	shards := must(code.Split(fixture.Bytes(fixture.NewRand(), size)))
	healthy := shardserver.Start(b, shards, delay, nil)
	defer healthy.Close()

	client := &http.Client{Transport: &healthy.Transport}
	fetch := func(w io.Writer, urls ...string) (n int64) {
		for _, url := range urls {
			response := must(client.Get(url))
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
			cluster := shardserver.Start(b, shards, delay, servers)
			defer cluster.Close()
			front := httptest.NewServer(&gateway{code, cluster.URLs, size, cluster.Client, time.Minute})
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
