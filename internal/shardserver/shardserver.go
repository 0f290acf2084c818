// Package shardserver serves shards over HTTP on the loopback interface, for the tests and the benchmark of the
// gateway example.
package shardserver

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"time"
)

// A Behavior answers one request for a shard.
type Behavior func(w http.ResponseWriter, r *http.Request, shard []byte)

// Healthy serves the range that is asked for.
func Healthy(w http.ResponseWriter, r *http.Request, shard []byte) {
	w.Header().Set("Content-Type", "application/octet-stream")
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(shard))
}

// Lost has no shard.
func Lost(w http.ResponseWriter, r *http.Request, _ []byte) { http.NotFound(w, r) }

// Down closes the connection without an answer.
func Down(http.ResponseWriter, *http.Request, []byte) { panic(http.ErrAbortHandler) }

// Silent waits until the client gives up.
func Silent(_ http.ResponseWriter, r *http.Request, _ []byte) { <-r.Context().Done() }

// After returns a Behavior that is healthy for the first n bytes of each body, and then behaves as next does.
func After(n int, next Behavior) Behavior {
	return func(w http.ResponseWriter, r *http.Request, shard []byte) {
		whole := httptest.NewRecorder()
		Healthy(whole, r, shard)
		for key, values := range whole.Header() {
			w.Header()[key] = values
		}
		w.WriteHeader(whole.Code)
		w.Write(whole.Body.Next(n))
		w.(http.Flusher).Flush()
		next(w, r, shard)
	}
}

// A Cluster has one server for each shard.
type Cluster struct {
	URLs   []string
	Client *http.Client // It counts its requests and its open responses.

	Requests   atomic.Int64
	OpenBodies atomic.Int64

	servers   []*httptest.Server
	transport http.Transport
}

// Start starts the servers. Each waits for the delay before it answers. A server without a Behavior is healthy.
func Start(shards [][]byte, delay time.Duration, behaviors map[int]Behavior) *Cluster {
	c := new(Cluster)
	c.Client = &http.Client{Transport: counter{c}}
	for i, shard := range shards {
		behave := behaviors[i]
		if behave == nil {
			behave = Healthy
		}
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			time.Sleep(delay)
			behave(w, r, shard)
		}))
		c.servers, c.URLs = append(c.servers, server), append(c.URLs, server.URL)
	}
	return c
}

// Close waits until every request has ended, and stops the servers.
func (c *Cluster) Close() {
	for _, server := range c.servers {
		server.Close()
	}
	c.transport.CloseIdleConnections()
}

type counter struct{ *Cluster }

func (c counter) RoundTrip(r *http.Request) (*http.Response, error) {
	c.Requests.Add(1)
	response, err := c.transport.RoundTrip(r)
	if err == nil {
		c.OpenBodies.Add(1)
		response.Body = &countedBody{ReadCloser: response.Body, open: &c.OpenBodies}
	}
	return response, err
}

type countedBody struct {
	io.ReadCloser
	open     *atomic.Int64
	isClosed bool
}

func (b *countedBody) Close() error {
	if !b.isClosed {
		b.isClosed = true
		b.open.Add(-1)
	}
	return b.ReadCloser.Close()
}
