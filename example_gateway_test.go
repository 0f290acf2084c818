package gf256_test

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing/fstest"
	"time"

	"github.com/gf256/gf256"
)

// A gateway serves one file over HTTP, from shards that are on other HTTP servers. Like FileReader, it trusts the bytes
// of the shards. It has four more limits:
//
//   - The bytes at a shard's URL must never change, so give each version of a file new URLs. The ETag depends only on
//     the URLs. If you store new shards of the same length at the old URLs, a download that is running, or that is
//     resumed later, gets a mixture of two files, and no error.
//   - If a download fails, the gateway breaks the connection, but a proxy can hide that from the user. Compressing
//     middleware, such as gzhttp, removes Content-Length. If the proxy also uses HTTP/1.0 to reach the gateway, a download
//     that was cut short looks complete. In nginx, set "proxy_http_version 1.1".
//   - Nothing is remembered between requests, so if a server hangs, each download that needs it waits for the timeout.
//   - To rebuild a shard, each download needs as many connections at once as there are data shards. If the shards share
//     a host, and http.Transport.MaxConnsPerHost does not allow that many for every download, the reads can time out.
type gateway struct {
	code    *gf256.ErasureCode
	urls    []string // one for each shard
	size    int64    // of the file
	client  *http.Client
	timeout time.Duration // for each read of a shard, and above 0; http.Client.Timeout would end long downloads
}

func (g *gateway) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	stream, err := gf256.NewStreamCode(g.code, gf256.StreamOptions{SkipLengthCheck: true, Concurrent: true})
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	// If the user asks for several ranges, send the whole file. Otherwise each range could fetch the rest of a shard,
	// and ServeContent would read the file in a goroutine that may outlive this call.
	if strings.Contains(r.Header.Get("Range"), ",") {
		r = r.Clone(r.Context())
		r.Header.Del("Range")
	}
	// Each request needs its own remoteShards and its own FileReader, because each of those keeps a position.
	dataShards, _ := g.code.Size()
	length := (g.size + int64(dataShards) - 1) / int64(dataShards)
	rangeEnd := endOfRange(r, g.size, length)
	var shards []io.ReaderAt
	for _, url := range g.urls {
		shard := &remoteShard{client: g.client, timeout: g.timeout, url: url, length: length, rangeEnd: rangeEnd}
		shard.ctx, shard.cancel = context.WithCancelCause(r.Context())
		defer shard.cancel(nil)
		defer shard.closeBody()
		shards = append(shards, io.NewSectionReader(shard, 0, length)) // This keeps each read inside the shard.
	}
	file, err := stream.FileReader(shards, g.size)
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	// Without a Content-Type, ServeContent would read the start of the file to guess one, which costs a request.
	w.Header().Set("Content-Type", "application/octet-stream")
	// An ETag lets the user resume a download. The URLs name the version of the file.
	w.Header().Set("ETag", fmt.Sprintf(`"%x"`, sha256.Sum256(fmt.Appendf(nil, "%q", g.urls))))
	content := &watchedFile{ReadSeeker: file}
	http.ServeContent(w, r, "", time.Time{}, content)
	if content.err != nil {
		if r.Context().Err() != context.Canceled { // If the user has hung up, the error does not mean that data is lost.
			log.Printf("aborting the download of %q: %v", r.URL.Path, content.err)
		}
		panic(http.ErrAbortHandler) // It is too late for an error status, so break the connection.
	}
}

// A watchedFile remembers the error of a failed read, because ServeContent does not report it.
type watchedFile struct {
	io.ReadSeeker
	err error
}

func (f *watchedFile) Read(p []byte) (int, error) {
	n, err := f.ReadSeeker.Read(p)
	if err != nil && err != io.EOF {
		f.err = err
	}
	return n, err
}

// endOfRange finds the last byte that the user asks for, and returns the offset just after that byte in its shard. If the
// user asks for more bytes than a shard has, endOfRange returns the length of a shard.
//
// The result is only a hint for the requests to the shards. The hint is wrong if ServeContent ignores the range, but
// the user still gets the right bytes.
func endOfRange(r *http.Request, size, length int64) int64 {
	first, last := int64(0), size-1
	fmt.Sscanf(r.Header.Get("Range"), "bytes=%d-%d", &first, &last) // If a number is absent, its default stays.
	if first < 0 {
		first += size // "bytes=-5" means the last five bytes.
	}
	last = min(last, size-1)
	if first > last || last-first >= length {
		return length
	}
	return last%length + 1
}

// A remoteShard reads a shard from an HTTP server. It asks for all the bytes that the download may need, and keeps the
// response open for as long as each read begins where the last one ended. So its ReadAt must not be called in
// parallel, although io.ReaderAt allows parallel calls.
type remoteShard struct {
	client   *http.Client
	timeout  time.Duration
	url      string
	length   int64 // the length that the shard must have
	rangeEnd int64 // the result of endOfRange

	// A timeout or a wrong response cancels ctx, so that this download does not ask the server again. A broken or refused
	// connection does not cancel ctx, and neither does the status 429 or a status of 500 or more, because the server
	// may only be busy or restarting. FileReader prefers the other shards while such a server is away.
	ctx    context.Context
	cancel context.CancelCauseFunc

	body             io.ReadCloser // the open response, or nil
	start, next, end int64         // body holds the offsets [start, end), and has been read up to the offset next
	timer            *time.Timer   // runs during each read; reusing it is faster than making a new one
}

func (s *remoteShard) ReadAt(p []byte, offset int64) (int, error) {
	if err := context.Cause(s.ctx); err != nil {
		return 0, err
	}
	if s.timer == nil {
		s.timer = time.AfterFunc(s.timeout, func() { s.cancel(context.DeadlineExceeded) })
	}
	s.timer.Reset(s.timeout)
	defer s.timer.Stop()
	if err := s.read(p, offset); err != nil {
		s.closeBody()
		if os.IsTimeout(err) { // The client's Transport has timeouts of its own, such as the one for connecting.
			s.cancel(err)
		}
		err = cmp.Or(context.Cause(s.ctx), err)
		if err != context.Canceled { // A user who hangs up is not the shard's fault.
			log.Printf("%s: %v", s.url, err) // FileReader does not report a failure that it can work around.
		}
		return 0, err
	}
	return len(p), nil
}

func (s *remoteShard) read(p []byte, offset int64) error {
	for {
		if s.body == nil || offset != s.next {
			if err := s.open(offset); err != nil {
				return err
			}
		}
		n, err := io.ReadFull(io.LimitReader(s.body, s.end-s.next), p) // A server may send more than it has announced.
		s.next += int64(n)
		// While the user pauses the download, we read nothing, and a server may then close its response. So if a
		// response ends early, ask for the rest. To avoid an endless loop, ask only if the response gave some bytes.
		if err == nil || s.next == s.start || s.ctx.Err() != nil {
			return err
		}
		s.closeBody()
		p, offset = p[n:], s.next
	}
}

// open asks the server for the bytes from the given offset on.
func (s *remoteShard) open(offset int64) error {
	s.closeBody()
	// A connection can be reused only if its response is read to the end. So if the user wants a short range, stop there.
	end := s.length
	if offset < s.rangeEnd {
		end = s.rangeEnd
	}
	request, err := http.NewRequestWithContext(s.ctx, "GET", s.url, nil)
	if err != nil {
		return err
	}
	request.Header.Set("Range", fmt.Sprintf("bytes=%d-%d", offset, end-1))
	request.Header.Set("Accept-Encoding", "identity")
	response, err := s.client.Do(request)
	if err != nil {
		return err
	}
	s.body, s.start, s.next, s.end = response.Body, offset, offset, end
	// The test of Content-Range does the work that SkipLengthCheck has turned off. It also catches a server that
	// ignores Range. The status should be 206, but "rclone serve s3" sends the right range with the status 200.
	got, want := response.Header.Get("Content-Range"), fmt.Sprintf("bytes %d-%d/%d", offset, end-1, s.length)
	switch status, encoding := response.StatusCode, response.Header.Get("Content-Encoding"); {
	case status == http.StatusTooManyRequests || status >= http.StatusInternalServerError:
		return fmt.Errorf("got status %d", status)
	case got != want || status != http.StatusPartialContent && status != http.StatusOK:
		s.cancel(fmt.Errorf("got status %d with range %q, want 206 or 200 with %q", status, got, want))
	case encoding != "":
		s.cancel(fmt.Errorf("got the Content-Encoding %q, want none", encoding))
	}
	return context.Cause(s.ctx)
}

func (s *remoteShard) closeBody() {
	if s.body != nil {
		s.body.Close()
		s.body = nil
	}
}

// This example serves a file from shards that are on the network. If all of them are healthy, a download makes one
// request for each data shard. If a shard fails, the gateway rebuilds its bytes from the other shards. Before you copy
// the code, read the limits in the comment on the type gateway.
func ExampleStreamCode_FileReader_gateway() {
	code, err := gf256.NewErasureCode(4, 2, gf256.BackblazeShards)
	if err != nil {
		log.Fatal(err)
	}
	const text = "Any four shards of the six will do."
	shards, err := code.Split([]byte(text))
	if err != nil {
		log.Fatal(err)
	}

	// This client answers its own requests from memory, instead of asking six servers. A real program would use a client
	// such as http.DefaultClient.
	stored := fstest.MapFS{}
	client := &http.Client{Transport: http.NewFileTransportFS(stored)}
	var urls []string
	for i, shard := range shards {
		path := fmt.Sprint("version1/shard", i)
		stored[path] = &fstest.MapFile{Data: shard}
		urls = append(urls, fmt.Sprintf("http://server%d.example/%s", i, path))
	}
	delete(stored, "version1/shard1") // One server has lost its shard.

	// A real program would pass this handler to http.ListenAndServe.
	handler := &gateway{code: code, urls: urls, size: int64(len(text)), client: client, timeout: 10 * time.Second}
	response := httptest.NewRecorder()
	handler.ServeHTTP(response, httptest.NewRequest("GET", "/", nil))
	fmt.Println(response.Body)
	// Output: Any four shards of the six will do.
}
