//go:build linux || darwin

package guard

import (
	"syscall"
	"testing"
)

// Pages returns at least n bytes that have an unreadable page on each side.
func Pages(t testing.TB, n int) []byte {
	page := syscall.Getpagesize()
	n = (n + page - 1) / page * page
	usable := Unreadable(t, n+2*page)[page : page+n : page+n]
	Allow(t, usable)
	return usable
}

// Allow makes whole pages from [Unreadable] usable.
func Allow(t testing.TB, pages []byte) {
	if err := syscall.Mprotect(pages, syscall.PROT_READ|syscall.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
}

// Unreadable returns n bytes that fault, as those of a mapped file do when its disk fails.
func Unreadable(t testing.TB, n int) []byte {
	all, err := syscall.Mmap(-1, 0, n, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := syscall.Munmap(all); err != nil {
			t.Error(err)
		}
	})
	return all
}
