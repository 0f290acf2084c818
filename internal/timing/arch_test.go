package main

import (
	"fmt"
	"testing"
)

// Each way from a vector to an address, a mask or a branch is either traced or refused.
func TestWhatAnAMD64InstructionExposes(t *testing.T) {
	for text, want := range map[string]string{
		"vpand 0x20(%rax,%rbx,1),%ymm15,%ymm10": "[RAX RBX]",
		"vmovdqu8 %zmm0,(%rdi){%k1}":            "[RDI]",
		"vmovdqu8 (%rsi),%zmm0{%k1}{z}":         "[RSI]",
		"vgf2p8affineqb $0x0,%zmm4,%zmm0,%zmm0": "[]",
		"kmovq %rax,%k1":                        "[RAX]",
		"jne 4e0b4c <kernel.tile1+0xc>":         "[RFL]",
		"jmp *(%r9,%rbx,8)":                     "[R9 RBX]",
		"lea (%rax,%rax,4),%rax":                "[]",
		"data16 cs nopw 0x0(%rax,%rax,1)":       "[]",
		"kmovq (%rsi),%k1":                      "refused",
		"kmovw %eax,%k1":                        "refused",
		"vpmovb2m %zmm0,%k1":                    "refused",
		"vptestmb %zmm0,%zmm0,%k1{%k2}":         "refused",
		"vpgatherdd (%rax,%zmm1,4),%zmm0{%k1}":  "refused",
		"vpmaskmovd %ymm0,%ymm1,(%rdi)":         "refused",
		"div %rcx":                              "refused",
		"(bad)":                                 "refused",
	} {
		registers, _ := amd64.exposed(text)
		got := fmt.Sprint(registers)
		if amd64.opaque.MatchString(text) {
			got = "refused"
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestEOR3IsTheOnlyUnnamedInstructionThatIsAccepted(t *testing.T) {
	for text, isRefused := range map[string]bool{
		".byte    0x00, 0x78, 0x04, 0xce": false,
		".byte    0xff, 0x7f, 0x1f, 0xce": false,
		".byte    0x00, 0x80, 0x04, 0xce": true,
		".byte    0x00, 0x78, 0x24, 0xce": true,
		".byte    0x00, 0x78, 0x04, 0xcf": true,
	} {
		if in := decode(arm64, program{{}}, 0, text); in.unchecked != isRefused || len(in.registers) > 0 {
			t.Errorf("%s: got %+v", text, *in)
		}
	}
}
