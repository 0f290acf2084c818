package guard

import (
	"errors"
	"io/fs"
	"os"
	"strings"
	"testing"
)

// Source returns the text of one of the project's files, with Unix line ends. Some runners copy only the Go
// files, as Go's does for Android, so an absent file skips the test. With GF256_WANT_SOURCES set, it fails it.
func Source(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) && os.Getenv("GF256_WANT_SOURCES") == "" {
		t.Skipf("%s has not been copied here", path)
	} else if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r", "")
}
