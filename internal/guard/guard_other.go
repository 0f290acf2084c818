//go:build !linux && !darwin

package guard

import "testing"

// Pages skips the test, for want of a way to make pages unreadable.
func Pages(t testing.TB, n int) []byte {
	t.Skip("no guard pages on this system")
	return nil
}

// Unreadable skips the test, as Pages does.
func Unreadable(t testing.TB, n int) []byte { return Pages(t, n) }

// Allow skips the test, as Pages does.
func Allow(t testing.TB, pages []byte) { Pages(t, len(pages)) }
