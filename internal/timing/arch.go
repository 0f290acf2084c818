package main

import (
	"regexp"
	"strings"
)

// An architecture says how to read disassembly, and how QEMU dumps the registers.
type architecture struct {
	name         string // for the report
	goarch, qemu string
	buildFlags   []string
	backends     []string // those that QEMU can run
	pc, flags    string   // register names in a dump
	lastLine     string   // what the last line of a dump that matters starts with
	mustRun      string   // the start of an instruction that some trace must have, to show that buildFlags took effect

	// nameBytes names an instruction that the disassembler shows only as bytes, and keeps any other text. It may be nil.
	nameBytes func(text string) string

	// These match an instruction as "mnemonic operands".
	onFlags, onRegister *regexp.Regexp // conditional branches
	transfer            *regexp.Regexp // a direct call or jump; the submatch is its target
	noAccess            *regexp.Regexp // looks like a memory access, but is none
	opaque              *regexp.Regexp // its time or its addresses depend on values that no trace has

	addressing, register *regexp.Regexp // the operands that decide which bytes are touched; a register in them
	dumpName             func(register string) string
}

// Both QEMU and objdump write AT&T's syntax. A mask decides which bytes are touched, so it counts
// as an address, and may come from a general register only.
var amd64 = architecture{
	name: "amd64", goarch: "amd64", qemu: "qemu-x86_64", backends: []string{"generic", "ssse3", "avx2"},
	pc: "RIP", flags: "RFL", lastLine: "RIP=",
	onFlags:    regexp.MustCompile(`^j[^m]`),
	onRegister: regexp.MustCompile(`^j[er]cxz `),
	transfer:   regexp.MustCompile(`^(?:call|jmp)q? (?:0x)?([0-9a-f]+)(?: <.*)?$`),
	noAccess:   regexp.MustCompile(`^(lea|(\w+ )*nop)`),
	opaque:     regexp.MustCompile(`^(i?div|\.byte|\(bad\))|maskmov|\(.*%[xyz]mm.*\)|(\)|%([xyz]mm|k|e)\w+), ?%k\d`),
	addressing: regexp.MustCompile(`\(.*?\)|%r\w+, ?%k\d`),
	register:   regexp.MustCompile(`\br\w+`),
	dumpName:   strings.ToUpper,
}

var arm64 = architecture{
	name: "arm64", goarch: "arm64", qemu: "qemu-aarch64", backends: []string{"generic", "neon"},
	pc: "PC", flags: "PSTATE", lastLine: "PSTATE=",
	nameBytes:  func(text string) string { return unnamedEOR3.ReplaceAllString(text, "eor3") },
	onFlags:    regexp.MustCompile(`^b\.`),
	onRegister: regexp.MustCompile(`^[ct]bn?z `),
	transfer:   regexp.MustCompile(`^bl? #0x(\w+)$`),
	noAccess:   regexp.MustCompile(`^nop`),
	opaque:     regexp.MustCompile(`^([su]div|\.byte)`),
	addressing: regexp.MustCompile(` \[.*?\]`),
	register:   regexp.MustCompile(`\b([xw]\d+|sp)\b`),
	dumpName: func(register string) string {
		if register == "sp" {
			return "SP"
		}
		digits := "0" + register[1:]
		return "X" + digits[len(digits)-2:]
	},
}

// arm64ForMacOS returns the variant of arm64 that has the assembly for macOS, built into a Linux program.
func arm64ForMacOS() architecture {
	a := arm64
	a.name, a.backends = "arm64-macOS", []string{"neon"}
	a.buildFlags = []string{"-asmflags=" + module + "/internal/kernel=-D=GOOS_darwin"}
	a.mustRun = "eor3"
	return a
}

// unnamedEOR3 matches the bytes of an EOR3, which QEMU 7.2 runs but cannot disassemble. Arm encodes that instruction as
// 11001110 000mmmmm 0aaaaann nnnddddd, where the letters are the numbers of four vector registers.
var unnamedEOR3 = regexp.MustCompile(`^\.byte 0x.., 0x[0-7]., 0x[01]., 0xce$`)

// exposed returns the registers that an instruction could give away through its timing.
func (a architecture) exposed(text string) (registers []string, conditional bool) {
	var operands string
	switch {
	case a.onRegister.MatchString(text):
		operands, conditional = text, true
	case a.onFlags.MatchString(text):
		return []string{a.flags}, true
	case !a.noAccess.MatchString(text):
		operands = strings.Join(a.addressing.FindAllString(text, -1), " ")
	}
	for _, register := range a.register.FindAllString(operands, -1) {
		registers = append(registers, a.dumpName(register))
	}
	return registers, conditional
}
