//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Each back end has a table of its kernels, in the order of the ops.
DATA  backends<>+(8*const_ssse3)(SB)/8, $·kernelsSSSE3(SB)
DATA  backends<>+(8*const_avx2)(SB)/8, $·kernelsAVX2(SB)
DATA  backends<>+(8*const_avx2GFNI)(SB)/8, $·kernelsAVX2GFNI(SB)
DATA  backends<>+(8*const_avx512GFNI)(SB)/8, $·kernelsAVX512GFNI(SB)
GLOBL backends<>(SB), RODATA|NOPTR, $(8*const_avx512GFNI+8)

// walk loads its arguments into the registers where the kernels expect them. See walk.go for what it assumes.
TEXT ·walk(SB), NOSPLIT, $0-48
	MOVBLZX b+0(FP), R8
	MOVQ    n+32(FP), CX
	CMPQ    R8, $const_Generic
	JEQ     inGo
	CMPQ    CX, $const_MaxCall
	JGT     inGo
	MOVBLZX op+1(FP), BX
	MOVQ    dst+8(FP), DI
	MOVQ    x+16(FP), SI
	MOVQ    y+24(FP), DX
	MOVQ    table+40(FP), AX
	LEAQ    backends<>(SB), R9
	MOVQ    (R9)(R8*8), R9
	JMP     (R9)(BX*8)

inGo:
	JMP ·walkInGo(SB)
