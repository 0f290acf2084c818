//go:build !purego

// The neon back end. It has the same kernels as the amd64 back ends, on vectors of 16 bytes.

#include "go_asm.h"
#include "textflag.h"

#define MASK V31.B16
#define LOAD_MASK VMOVI $15, MASK

// LOAD_LINEAR puts the two tables of the Linear at p in V28 and V29.
#define LOAD_LINEAR(p) VLD1 (p), [V28.B16, V29.B16]

// LOAD_TABLES loads the two tables of the constant in r, given the Tables in R8. It clobbers r.
#define LOAD_TABLES(r, low, high) \
	ADD  r<<2, r, r; /* a Linear has 5·8 bytes */ \
	ADD  r<<3, R8, r; \
	VLD1 (r), [low.B16, high.B16]

#define LOAD_SCALE     LOAD_TABLES(R9, V28, V29)
#define ADD_TO(v, sum) VEOR v.B16, sum.B16, sum.B16

// NIBBLES leaves the low nibbles of v in v, and puts the high nibbles in the register high.
#define NIBBLES(v, high) \
	VUSHR $4, v, high; \
	VAND  MASK, v, v

// LOOK_UP leaves two vectors in v and V30, whose sum is the loaded Linear applied to v. MAP also adds them.
#define LOOK_UP(v) \
	NIBBLES(v, V30.B16); \
	VTBL v, [V28.B16], v; \
	VTBL V30.B16, [V29.B16], V30.B16

#define MAP(v) LOOK_UP(v); VEOR V30.B16, v, v
#define MAP_4  MAP(V0.B16); MAP(V1.B16); MAP(V2.B16); MAP(V3.B16)

// ADD_BOTH adds a and b to sum. MAP_ADD maps v and adds old to it, and MAP_ADD_4 does that for four vectors.
//
// EOR3 adds three vectors in one instruction. Every Mac with an Arm processor has it. Other processors may lack it, or run
// it more slowly than two EORs, so Go's crypto/sha3 also uses it only on macOS.
// GOOS=ios does not define GOOS_darwin, but a program for iOS that is built with GOOS=darwin does use EOR3.
#define LOAD_OLD_4 VLD1.P 64(R2), [V4.B16, V5.B16, V6.B16, V7.B16]
#ifdef GOOS_darwin
#define ADD_BOTH(a, b, sum) VEOR3 a, b, sum, sum
#define MAP_ADD(v, old)     LOOK_UP(v.B16); ADD_BOTH(V30.B16, old.B16, v.B16)
#define MAP_ADD_4           LOAD_OLD_4; MAP_ADD(V0, V4); MAP_ADD(V1, V5); MAP_ADD(V2, V6); MAP_ADD(V3, V7)
#else
#define ADD_BOTH(a, b, sum) VEOR a, sum, sum; VEOR b, sum, sum
#define MAP_ADD(v, old)     MAP(v.B16); ADD_TO(old, v)
#define MAP_ADD_4           MAP_4; LOAD_OLD_4; ADD_TO(V4, V0); ADD_TO(V5, V1); ADD_TO(V6, V2); ADD_TO(V7, V3)
#endif

// LOAD_n reads n bytes at p into v, and zeros the rest of it. STORE_n writes the first n bytes
// of V0 at p. Both advance p.
#define LOAD_16(p, v) VLD1.P 16(p), [v.B16]
#define LOAD_8(p, v)  VMOVI $0, v.B16; VLD1.P 8(p), v.D[0]
#define LOAD_4(p, v)  VMOVI $0, v.B16; VLD1.P 4(p), v.S[0]
#define LOAD_2(p, v)  VMOVI $0, v.B16; VLD1.P 2(p), v.H[0]
#define LOAD_1(p, v)  VMOVI $0, v.B16; VLD1.P 1(p), v.B[0]

#define STORE_16(p) VST1.P [V0.B16], 16(p)
#define STORE_8(p)  VST1.P V0.D[0], 8(p)
#define STORE_4(p)  VST1.P V0.S[0], 4(p)
#define STORE_2(p)  VST1.P V0.H[0], 2(p)
#define STORE_1(p)  VST1.P V0.B[0], 1(p)

#define PIECE(STEP, bit, LOAD, STORE, after) \
	TBZ $bit, R3, after; \
	STEP(LOAD, STORE); \
after:

// WALK runs STEP(LOAD, STORE) over R3 bytes. It takes whole vectors, and then a shorter piece for
// each bit that is left in R3, so nothing outside a slice is touched.
#define WALK(STEP) \
	CMP $32, R3; \
	BLT pieces; \
twoVectors: \
	STEP(LOAD_16, STORE_16); \
	STEP(LOAD_16, STORE_16); \
	SUB $32, R3; \
	CMP $32, R3; \
	BGE twoVectors; \
pieces: \
	PIECE(STEP, 4, LOAD_16, STORE_16, after16); \
	PIECE(STEP, 3, LOAD_8, STORE_8, after8); \
	PIECE(STEP, 2, LOAD_4, STORE_4, after4); \
	PIECE(STEP, 1, LOAD_2, STORE_2, after2); \
	PIECE(STEP, 0, LOAD_1, STORE_1, after1)

#define JUMP_IF(op, kernel) CMP $op, R4; BNE 2(PC); JMP kernel(SB)

// walk loads its arguments into the registers where the kernels expect them. See walk.go for what it assumes.
TEXT ·walk(SB), NOSPLIT, $0-48
	MOVBU b+0(FP), R4
	MOVD  n+32(FP), R3
	CMP   $const_Generic, R4
	BEQ   inGo
	CMP   $const_MaxCall, R3
	BGT   inGo
	MOVBU op+1(FP), R4
	MOVD  dst+8(FP), R0
	MOVD  x+16(FP), R1
	MOVD  y+24(FP), R2
	MOVD  table+40(FP), R8
	LOAD_MASK
	JUMP_IF(const_opMapAdd, ·mapAddBytes<>)
	JUMP_IF(const_opMap, ·mapBytes<>)
	JUMP_IF(const_opMulPairs, ·mulPairsBytes<>)
	JUMP_IF(const_opInv, ·invBytes<>)
	JMP ·dotBytes<>(SB)

inGo:
	JMP ·walkInGo(SB)

// MAP_FOURS comes before a WALK. It loads four vectors at a step, runs STEP on them, and stores them.
#define MAP_FOURS(STEP) \
	CMP    $64, R3; \
	BLT    mapped; \
fourVectors: \
	VLD1.P 64(R1), [V0.B16, V1.B16, V2.B16, V3.B16]; \
	STEP; \
	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R0); \
	SUB    $64, R3; \
	CMP    $64, R3; \
	BGE    fourVectors; \
mapped:

#define MAP_STEP(LOAD, STORE) \
	LOAD(R1, V0); \
	MAP(V0.B16); \
	STORE(R0)

TEXT ·mapBytes<>(SB), NOSPLIT, $0-0
	LOAD_LINEAR(R8)
	MAP_FOURS(MAP_4)
	WALK(MAP_STEP)
	RET

#define MAP_ADD_STEP(LOAD, STORE) \
	LOAD(R1, V0); \
	LOAD(R2, V1); \
	MAP_ADD(V0, V1); \
	STORE(R0)

TEXT ·mapAddBytes<>(SB), NOSPLIT, $0-0
	LOAD_LINEAR(R8)
	MOVD R0, R2 // the old values
	MAP_FOURS(MAP_ADD_4)
	WALK(MAP_ADD_STEP)
	RET

// INV_STEP follows the formulas in tower.go, and its comments use the names there.
#define INV_STEP(LOAD, STORE) \
	LOAD(R1, V0); \
	MAP(V0.B16); \
	NIBBLES(V0.B16, V1.B16);        /* k, i */ \
	VEOR V0.B16, V1.B16, V2.B16;    /* j */ \
	VTBL V0.B16, [V9.B16], V0.B16;  /* a/k */ \
	VTBL V1.B16, [V8.B16], V3.B16; \
	VTBL V2.B16, [V8.B16], V4.B16; \
	VEOR V0.B16, V3.B16, V3.B16;    /* 1/i + a/k */ \
	VEOR V0.B16, V4.B16, V4.B16;    /* 1/j + a/k */ \
	VTBL V3.B16, [V8.B16], V3.B16; \
	VTBL V4.B16, [V8.B16], V4.B16; \
	VEOR V2.B16, V3.B16, V3.B16;    /* p */ \
	VEOR V1.B16, V4.B16, V4.B16;    /* q */ \
	VTBL V3.B16, [V10.B16], V3.B16; \
	VTBL V4.B16, [V11.B16], V4.B16; \
	VEOR V3.B16, V4.B16, V0.B16; \
	STORE(R0)

TEXT ·invBytes<>(SB), NOSPLIT, $0-0
	ADD  $Tables_tower, R8
	LOAD_LINEAR(R8)                               // split comes first in a tower
	ADD  $tower_oneOver, R8
	VLD1 (R8), [V8.B16, V9.B16, V10.B16, V11.B16] // oneOver, aOver, fromP, fromQ
	WALK(INV_STEP)
	RET

// LOAD_X8 loads the Linear that multiplies by x^8, given the Tables in R8.
#define LOAD_X8 \
	MOVBU Tables_x8(R8), R9; \
	LOAD_SCALE

// MULTIPLY puts the 16-bit polynomial products of the next bytes in V2 and V3.
#define MULTIPLY(LOAD) \
	LOAD(R1, V0); \
	LOAD(R2, V1); \
	VPMULL  V0.B8, V1.B8, V2.H8; \
	VPMULL2 V0.B16, V1.B16, V3.H8

// REDUCE sets V0 = low byte + x^8·high byte, for each 16-bit product in a and b.
#define REDUCE(a, b) \
	VUZP1 b, a, V0.B16; \
	VUZP2 b, a, V1.B16; \
	MAP(V1.B16); \
	VEOR  V1.B16, V0.B16, V0.B16

#define MUL_PAIRS_STEP(LOAD, STORE) \
	MULTIPLY(LOAD); \
	REDUCE(V2.B16, V3.B16); \
	STORE(R0)

TEXT ·mulPairsBytes<>(SB), NOSPLIT, $0-0
	LOAD_X8
	WALK(MUL_PAIRS_STEP)
	RET

// A dot product sums the unreduced products in V4 and V5, and reduces only at the end.
#define DOT_STEP(LOAD, STORE) \
	MULTIPLY(LOAD); \
	VEOR V2.B16, V4.B16, V4.B16; \
	VEOR V3.B16, V5.B16, V5.B16

TEXT ·dotBytes<>(SB), NOSPLIT, $0-0
	LOAD_X8
	VMOVI $0, V4.B16
	VMOVI $0, V5.B16
	WALK(DOT_STEP)
	REDUCE(V4.B16, V5.B16)
	VMOV  V0.D[0], R1
	VMOV  V0.D[1], R2
	EOR   R2, R1
	EOR   R1>>32, R1
	EOR   R1>>16, R1
	EOR   R1>>8, R1
	MOVBU (R0), R2
	EOR   R2, R1
	MOVB  R1, (R0)
	RET

// ADD_LOOKUPS looks the low and the high nibbles up in their tables, and adds both results to sum.
#define ADD_LOOKUPS(lowTable, highTable, low, high, sum) \
	VTBL low.B16, [lowTable.B16], V26.B16; \
	VTBL high.B16, [highTable.B16], V27.B16; \
	ADD_BOTH(V26.B16, V27.B16, sum)

// A tile keeps four vectors of sums for each row, and the nibbles of one source in V16 to V23.
// ROWS_n runs OP(offset of the row's slice header, its coefficient, its sums) on n rows.
#define ROWS_1(OP) OP(0, (R2), V0.B16, V1.B16, V2.B16, V3.B16)
#define ROWS_2(OP) ROWS_1(OP); OP(24, (R2)(R10), V4.B16, V5.B16, V6.B16, V7.B16)
#define ROWS_3(OP) ROWS_2(OP); OP(48, (R2)(R11), V8.B16, V9.B16, V10.B16, V11.B16)
#define ROWS_4(OP) ROWS_3(OP); OP(72, (R2)(R12), V12.B16, V13.B16, V14.B16, V15.B16)

#define ROW_CLEAR(header, coeff, a, b, c, d) VMOVI $0, a; VMOVI $0, b; VMOVI $0, c; VMOVI $0, d

#define ROW_LOAD(header, coeff, a, b, c, d) \
	MOVD header(R0), R9; \
	ADD  R14, R9; \
	VLD1 (R9), [a, b, c, d]

#define ROW_MUL_ADD(header, coeff, a, b, c, d) \
	MOVBU coeff, R9; \
	LOAD_SCALE; \
	ADD_LOOKUPS(V28, V29, V16, V20, a); \
	ADD_LOOKUPS(V28, V29, V17, V21, b); \
	ADD_LOOKUPS(V28, V29, V18, V22, c); \
	ADD_LOOKUPS(V28, V29, V19, V23, d)

#define ROW_STORE(header, coeff, a, b, c, d) \
	MOVD header(R0), R9; \
	ADD  R14, R9; \
	VST1 [a, b, c, d], (R9)

// FIND puts the address of the next source's step in r.
#define FIND(r) MOVD.P 24(R1), r; ADD R3, r

#define ONE_SOURCE(ROWS) \
	FIND(R9); \
	VLD1 (R9), [V16.B16, V17.B16, V18.B16, V19.B16]; \
	NIBBLES(V16.B16, V20.B16); NIBBLES(V17.B16, V21.B16); NIBBLES(V18.B16, V22.B16); NIBBLES(V19.B16, V23.B16); \
	ROWS(ROW_MUL_ADD); \
	ADD  $1, R2

#include "symmetry_arm64.h"

#define NOTHING

// TILE is the loop for one kind of tile. The top of shape.go lists what it assumes. With a Symmetry, the sums are
// folded before they are stored. Folding twice changes nothing, so a tile that adds begins with the folded old values.
//
//	R7   the tile
//	R0   the outputs' slice headers
//	R1   the next source's slice header
//	R2   that source's coefficient in the first row; R5 is the end of that row
//	R10 to R12  the distances from R2 to the coefficients in the other three rows
//	R3   the offset in the sources; R4 is To, R13 is Skip, and R6 is Add
#define TILE(ROWS, SOURCES, FOLD_SUMS, nextStep, nextSource) \
nextStep: \
	MOVD Combination_Src(R7), R1; \
	MOVD Combination_Coeffs(R7), R2; \
	SUB  R13, R3, R14; /* the offset in the outputs */ \
	ROWS(ROW_CLEAR); \
	CBZ  R6, nextSource; \
	ROWS(ROW_LOAD); FOLD_SUMS; \
nextSource: \
	SOURCES(ROWS); \
	CMP    R5, R2; \
	BNE    nextSource; \
	FOLD_SUMS; ROWS(ROW_STORE); \
	ADD    $const_step, R3; \
	CMP    R4, R3; \
	BLT    nextStep; \
	RET

TEXT ·tileNEON(SB), NOSPLIT, $0-16
	MOVD  part+0(FP), R7
	MOVD  t+8(FP), R8
	MOVD  Combination_Dst(R7), R0
	MOVD  Combination_From(R7), R3
	MOVD  Combination_To(R7), R4
	MOVD  Combination_Skip(R7), R13
	MOVBU Combination_Add(R7), R6
	MOVD  Combination_Stride(R7), R10
	ADD   R10, R10, R11
	ADD   R10, R11, R12
	MOVD  Combination_Coeffs(R7), R5
	MOVD  (Combination_Src+8)(R7), R9
	ADD   R9, R5               // the end of the first row of coefficients
	LOAD_MASK
	MOVD  (Combination_Dst+8)(R7), R9
	CMP   $2, R9
	BLT   step1
	BEQ   step2
	CMP   $3, R9
	BEQ   step3
	MOVBU Combination_Symmetry(R7), R9
	CMP   $const_Pairs, R9
	BLT   step4
	BEQ   pairsStep
	TILE(ROWS_4, FOUR_SOURCES, EACH_VECTOR(FOLD_SUMS_4), quadsStep, quad)
	TILE(ROWS_4, TWO_SOURCES, EACH_VECTOR(FOLD_SUMS_2), pairsStep, pair)
	TILE(ROWS_4, ONE_SOURCE, NOTHING, step4, source4)
	TILE(ROWS_3, ONE_SOURCE, NOTHING, step3, source3)
	TILE(ROWS_2, ONE_SOURCE, NOTHING, step2, source2)
	TILE(ROWS_1, ONE_SOURCE, NOTHING, step1, source1)

TEXT ·vecMatNEON(SB), NOSPLIT, $0-16
	MOVD p+0(FP), R7
	MOVD t+8(FP), R8
	MOVD Product_Dst(R7), R0
	MOVD (Product_Dst+8)(R7), R3
	MOVD Product_Spacing(R7), R4
	MOVD Product_Matrix(R7), R6
	MOVD Product_Stride(R7), R10
	LOAD_MASK

strip:
	VMOVI $0, V0.B16
	VMOVI $0, V1.B16
	MOVD  Product_Vec(R7), R2
	MOVD  Product_Rows(R7), R5
	MOVD  R6, R1

row:
	MOVBU   (R2), R9
	LOAD_SCALE
	VLD1    (R1), [V2.B16, V3.B16]
	MAP(V2.B16)
	MAP(V3.B16)
	VEOR    V2.B16, V0.B16, V0.B16
	VEOR    V3.B16, V1.B16, V1.B16
	ADD     R10, R1
	ADD     R4, R2
	SUBS    $1, R5
	BNE     row

	VST1.P [V0.B16, V1.B16], 32(R0)
	ADD    $const_Strip, R6
	SUBS   $const_Strip, R3
	BGT    strip
	RET

#include "butterfly_arm64.h"

TEXT ·networkNEON(SB), NOSPLIT, $0-16
	LOAD_MASK
	NETWORK
