package cpu

import "testing"

// The tests of package kernel follow real processors from these values to their back ends.

const all = 0xFFFFFFFF

var (
	everything = Features{SSSE3: true, AVX2: true, AVX512: true, GFNI: true}
	noAVX512   = Features{SSSE3: true, AVX2: true, GFNI: true}
	noAVX2     = Features{SSSE3: true, GFNI: true}
	noGFNI     = Features{SSSE3: true, AVX2: true, AVX512: true}
	noSSSE3    = Features{AVX2: true, AVX512: true, GFNI: true}
)

func TestEachBitCounts(t *testing.T) {
	for _, tt := range []struct {
		name string
		cpu  X86
		want Features
	}{
		{"no bit", X86{}, Features{}},
		{"only the bits needed", X86{7, 0x1800_0200, 0x4001_0020, 0x100, 0xE6}, everything},
		{"every bit", X86{0x20, all, all, all, all}, everything},
		{"no leaf 7, which then repeats another leaf", X86{6, all, all, all, all}, Features{SSSE3: true}},
		{"no SSSE3", X86{7, all &^ 0x200, all, all, all}, noSSSE3},
		{"XSAVE turned off by the OS", X86{7, all &^ 0x0800_0000, all, all, all}, noAVX2},
		{"AVX hidden by a hypervisor", X86{7, all &^ 0x1000_0000, all, all, all}, noAVX2},
		{"AVX without AVX2", X86{7, all, all &^ 0x20, all, all}, noAVX2},
		{"no AVX512F", X86{7, all, all &^ 0x1_0000, all, all}, noAVX512},
		{"no AVX512BW", X86{7, all, all &^ 0x4000_0000, all, all}, noAVX512},
		{"no GFNI", X86{7, all, all, all &^ 0x100, all}, noGFNI},
		{"XMM registers not saved", X86{7, all, all, all, all &^ 0x02}, noAVX2},
		{"YMM registers not saved", X86{7, all, all, all, all &^ 0x04}, noAVX2},
		{"masks not saved", X86{7, all, all, all, all &^ 0x20}, noAVX512},
		{"ZMM 0 to 15 not saved", X86{7, all, all, all, all &^ 0x40}, noAVX512},
		{"ZMM 16 to 31 not saved", X86{7, all, all, all, all &^ 0x80}, noAVX512},
	} {
		if got := tt.cpu.Features("linux", ""); got != tt.want {
			t.Errorf("%s: got %+v", tt.name, got)
		}
	}
}

func TestGODEBUG(t *testing.T) {
	for godebug, want := range map[string]Features{
		"cpu.all=off":                         {},
		"cpu.ssse3=off":                       noSSSE3,
		"cpu.avx=off":                         noAVX2,
		"gctrace=1,cpu.avx2=off":              noAVX2,
		"cpu.avx512f=off":                     noAVX512,
		"cpu.avx512bw=off,":                   noAVX512,
		"cpu.gfni=off":                        noGFNI,
		"cpu.avx512dq=off,cpu.avx512vl=off":   everything,
		"cpu.all=off,cpu.ssse3=on":            {SSSE3: true},
		"cpu.avx2=off,cpu.all=on":             everything,
		"cpu.avx2=off,cpu.avx2=maybe":         noAVX2,
		"avx2=off,cpu.avx2,cpu.AVX2=off,=off": everything,
	} {
		if got := (X86{7, all, all, all, all}).Features("linux", godebug); got != want {
			t.Errorf("GODEBUG=%s: got %+v", godebug, got)
		}
	}
	if got := (X86{}).Features("linux", "cpu.all=on"); got != (Features{}) {
		t.Errorf("GODEBUG turned on what the processor lacks: %+v", got)
	}
}
