// Package shardserver serves shards over HTTP on the loopback interface, for the tests and the benchmark of the
// gateway example.
package shardserver

import (
	"bytes"
	"maps"
	"net/http"
	"net/http/httptest"
	"time"
)

// A Behavior answers one request for a shard.
type Behavior func(w http.ResponseWriter, r *http.Request, shard []byte)

// Healthy serves the range that is asked for.
func Healthy(w http.ResponseWriter, r *http.Request, shard []byte) {
	w.Header().Set("Content-Type", "application/octet-stream")
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(shard))
}

// WithStatus returns a Behavior that is healthy, except for the status of its answers.
func WithStatus(status int) Behavior {
	return func(w http.ResponseWriter, r *http.Request, shard []byte) {
		w.Write(sendHeader(w, r, shard, status))
	}
}

// Overlong sends more bytes than its Content-Range announces, and no Content-Length.
func Overlong(w http.ResponseWriter, r *http.Request, shard []byte) {
	healthy := httptest.NewRecorder()
	Healthy(healthy, r, shard)
	w.Header().Set("Content-Range", healthy.Header().Get("Content-Range"))
	w.WriteHeader(healthy.Code)
	w.Write(append(healthy.Body.Bytes(), make([]byte, len(shard))...))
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
		body := sendHeader(w, r, shard, http.StatusPartialContent)
		w.Write(body[:min(n, len(body))])
		w.(http.Flusher).Flush()
		if n < len(body) {
			next(w, r, shard)
		}
	}
}

// sendHeader sends the header of a healthy answer, with the given status. It returns the body that belongs to it.
func sendHeader(w http.ResponseWriter, r *http.Request, shard []byte, status int) []byte {
	healthy := httptest.NewRecorder()
	Healthy(healthy, r, shard)
	maps.Copy(w.Header(), healthy.Header())
	w.WriteHeader(status)
	return healthy.Body.Bytes()
}
