package kernel

import (
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unsafe"

	"github.com/gf256/gf256/internal/guard"
)

// statements returns the lines of a file's assembly and macros, without comments, split at each ";".
func statements(t *testing.T, file string) (list []string) {
	source := regexp.MustCompile(`//.*|/\*.*?\*/|#define \w+(\(.*?\))?`).ReplaceAllString(guard.Source(t, file), "")
	isSeparator := func(r rune) bool { return strings.ContainsRune(";\\\n", r) }
	for statement := range strings.FieldsFuncSeq(source, isSeparator) {
		statement = strings.TrimSpace(statement)
		if statement != "" {
			list = append(list, statement)
		}
	}
	return list
}

// These faults give right answers, so only the source shows them.
func TestAMD64Source(t *testing.T) {
	guard.Source(t, "avx2_amd64.s")
	files, err := filepath.Glob("*_amd64.[sh]")
	if err != nil || len(files) == 0 {
		t.Fatalf("found no assembly: %v", err)
	}
	var (
		// BP is the frame pointer, R14 the goroutine, and a plugin's linker takes R15.
		reserved = regexp.MustCompile(`\b(BP|R14|R15)\b`)
		// An SSE instruction among AVX ones stalls some processors. MOVE is a macro.
		legacySSE = regexp.MustCompile(`^(MOV[^E]|[A-LN-UW-Z])\w* (.*, )?([XV]\d+|[xv])(,|$)`)
		// AVX512VL is not asked for, and neither is DQ.
		beyondAVX512BW = regexp.MustCompile(`\b[XY](1[6-9]|[23]\d)\b|\b[XY]\d+\b.*\bK\d|\bK\d.*\b[XY]\d|^K\w+B `)
	)
	for _, file := range files {
		isSSE, previous := file == "xmm_amd64.h" || file == "ssse3_amd64.s", ""
		for _, statement := range statements(t, file) {
			switch {
			case reserved.MatchString(statement):
				t.Errorf("%s: %q uses a reserved register", file, statement)
			case beyondAVX512BW.MatchString(statement):
				t.Errorf("%s: %q needs more than AVX512F and BW", file, statement)
			case isSSE:
			case statement == "RET" && previous != "VZEROUPPER":
				t.Errorf("%s: RET after %q, without VZEROUPPER", file, previous)
			case legacySSE.MatchString(statement):
				t.Errorf("%s: %q is not VEX-encoded", file, statement)
			}
			previous = statement
		}
	}
}

// The assembler cannot derive these numbers: a frame's size must be a literal, and so must a scale.
func TestSizesThatTheAssemblyAssumes(t *testing.T) {
	number := func(file, before string) int {
		n, err := strconv.Atoi(regexp.MustCompile(before + `(\d+)`).FindStringSubmatch(guard.Source(t, file))[1])
		if err != nil {
			t.Fatal(err)
		}
		return n
	}
	const alignment = 16
	for file, header := range map[string]string{
		"ssse3_amd64.s": "shuffle_amd64.h", "avx2_amd64.s": "shuffle_amd64.h",
		"avx2gfni_amd64.s": "gfni_amd64.h", "avx512gfni_amd64.s": "gfni_amd64.h",
	} {
		need := (tileCols+1)*number(header, `define ENTRY_SIZE +`) + alignment
		if frame := number(file, `[tT]ile\w+\(SB\), 0, \$`); frame < need {
			t.Errorf("%s: the tile's frame has %d bytes, and needs %d", file, frame, need)
		}
	}
	if size := unsafe.Sizeof(Linear{}); size != 5*8 {
		t.Errorf("a Linear has %d bytes", size)
	}
}

// The assembly reaches these fields without their names. Some are reached so only by neon, which few machines run.
func TestOffsetsThatTheAssemblyAssumes(t *testing.T) {
	var all Tables
	oneOver := unsafe.Offsetof(all.tower.oneOver)
	for _, tt := range []struct {
		field     string
		got, want uintptr
	}{
		{"Tables.scale", unsafe.Offsetof(all.scale), 0},
		{"Linear.low", unsafe.Offsetof(all.scale[0].low), 0},
		{"Linear.high", unsafe.Offsetof(all.scale[0].high), 16},
		{"tower.split", unsafe.Offsetof(all.tower.split), 0},
		{"tower.aOver", unsafe.Offsetof(all.tower.aOver), oneOver + 16},
		{"tower.fromP", unsafe.Offsetof(all.tower.fromP), oneOver + 32},
		{"tower.fromQ", unsafe.Offsetof(all.tower.fromQ), oneOver + 48},
	} {
		if tt.got != tt.want {
			t.Errorf("%s is at offset %d, want %d", tt.field, tt.got, tt.want)
		}
	}
}

// No other code resets the mask's register. An entry point that forgot the mask could pass its tests with the
// mask that another entry point has left there.
func TestEachNEONEntryLoadsItsMask(t *testing.T) {
	entries := 0
	for _, function := range strings.Split(guard.Source(t, "neon_arm64.s"), "\nTEXT ")[1:] {
		if name, _, _ := strings.Cut(function, "("); !strings.HasSuffix(name, "<>") {
			entries++
			if !strings.Contains(function, "\n\tLOAD_MASK\n") {
				t.Errorf("%s does not load the nibble mask", name)
			}
		}
	}
	if entries != 4 {
		t.Errorf("found %d entry points", entries)
	}
}
