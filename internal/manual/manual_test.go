// Package manual holds the Go snippets of the README and the docs to code that the tests run.
package manual

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/gf256/gf256/internal/guard"
)

// lines leaves out the empty ones, and the indenting and the alignment of the others.
func lines(text string) string {
	kept := "\n"
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); len(words) > 0 {
			kept += strings.Join(words, " ") + "\n"
		}
	}
	return kept
}

var (
	snippet    = regexp.MustCompile("(?s)```go\n(.*?)```")
	importLine = regexp.MustCompile(`(?m)^import (".*")$`)
	printLine  = regexp.MustCompile(`(?m)^fmt\.Print.*(// .*)$`)
)

// A snippet is the whole body of an example, and the comment after each call that prints is that line of its output.
func TestREADMESnippetsAreTheExamples(t *testing.T) {
	examples, snippets := lines(guard.Source(t, "readme_test.go")), snippet.FindAllStringSubmatch(guard.Source(t, "../../README.md"), -1)
	if want := strings.Count(examples, "\nfunc Example"); len(snippets) != want {
		t.Errorf("the README has %d snippets, for %d examples", len(snippets), want)
	}
	for _, s := range snippets {
		for _, path := range importLine.FindAllStringSubmatch(s[1], -1) {
			if !strings.Contains(examples, lines(path[1])) {
				t.Errorf("the examples do not import %s", path[1])
			}
		}
		want := "() {" + lines(importLine.ReplaceAllString(s[1], "")) + "// Output:\n"
		for _, printed := range printLine.FindAllStringSubmatch(s[1], -1) {
			want += printed[1] + "\n"
		}
		if !strings.Contains(examples, want+"}\n") {
			t.Errorf("no example is\n%s", want)
		}
	}
}

func TestRecipesAreThoseThatAreTested(t *testing.T) {
	const source = "../peers/recipes_test.go" // in a module of its own, so only a clone has it
	guard.Source(t, "../../docs/switching.md")
	pages, _ := filepath.Glob("../../docs/*.md")
	tested, found := lines(guard.Source(t, source)), 0
	for _, page := range pages {
		for _, s := range snippet.FindAllStringSubmatch(guard.Source(t, page), -1) {
			if found++; !strings.Contains(tested, lines(s[1])) {
				t.Errorf("%s has a recipe that %s lacks:\n%s", page, source, s[1])
			}
		}
	}
	if found == 0 {
		t.Error("found no recipe")
	}
}
