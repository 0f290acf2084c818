//go:build !purego

// The avx512-gfni back end: the Galois field instructions on vectors of 64 bytes.

#include "go_asm.h"
#include "textflag.h"
#include "zmm_amd64.h"
#include "walk_amd64.h"
#include "tile_amd64.h"
#include "vecmat_amd64.h"
#include "gfni_amd64.h"

// With 32 registers, a tile keeps four vectors of every row, and of two sources.
#define SUM_0A Z0
#define SUM_0B Z1
#define SUM_0C Z2
#define SUM_0D Z3
#define SUM_1A Z4
#define SUM_1B Z5
#define SUM_1C Z6
#define SUM_1D Z7
#define SUM_2A Z8
#define SUM_2B Z9
#define SUM_2C Z10
#define SUM_2D Z11
#define SUM_3A Z12
#define SUM_3B Z13
#define SUM_3C Z14
#define SUM_3D Z15

#define IN_A Z16
#define IN_B Z17
#define IN_C Z18
#define IN_D Z19

#define MATRIX        Z24
#define TERM          Z25
#define SECOND_MATRIX Z26
#define SECOND_TERM   Z27

// The second source of a pair is in Z20 to Z23.
#define LOAD_SECOND(LOAD, STORE, at, in, second) LOAD(at(AX)(BX*1), _, second)

#define ADD_TWO_TERMS(in, second, sum) \
	AFFINE(MATRIX, in, TERM); \
	AFFINE(SECOND_MATRIX, second, SECOND_TERM); \
	VPTERNLOGQ $0x96, TERM, SECOND_TERM, sum /* the XOR of all three */

// With RUN as its OP, VECTORS_n runs the first n of four pieces of code.
#define RUN(LOAD, STORE, at, in, code) code

#define ROW_ADD_TWO(VECTORS, row, coeff, a, b, c, d) \
	MOVBLZX coeff, AX; \
	LOAD_MATRIX(MATRIX); \
	MOVBLZX 1 coeff, AX; \
	LOAD_MATRIX(SECOND_MATRIX); \
	VECTORS(RUN, ADD_TWO_TERMS(IN_A, Z20, a), ADD_TWO_TERMS(IN_B, Z21, b), ADD_TWO_TERMS(IN_C, Z22, c), ADD_TWO_TERMS(IN_D, Z23, d))

// After the first source come pairs, and then one more if that is left.
#define SUM_SOURCES(ROWS, VECTORS, LINES) \
	FIRST_SOURCE(ROWS, VECTORS, LINES); \
	JMP  anyPair; \
nextPair: \
	MOVQ (SI), AX; \
	VECTORS(LOAD_IN, _, _, _, _); \
	LINES; \
	MOVQ 24(SI), AX; \
	VECTORS(LOAD_SECOND, Z20, Z21, Z22, Z23); \
	LINES; \
	ROWS(ROW_ADD_TWO, VECTORS); \
	ADDQ $48, SI; \
	ADDQ $2, R12; \
anyPair: \
	LEAQ 24(SI), AX; \
	CMPQ AX, R11; \
	JCS  nextPair; \
	JNE  summed; \
	ONE_SOURCE(ROWS, VECTORS, LINES, ROW_ADD); \
summed:

TILE(·tile1<>, ·rest1<>, ROWS_1, VECTORS_4, 4, LINES_4)
TILE(·tile2<>, ·rest2<>, ROWS_2, VECTORS_4, 4, LINES_4)
TILE(·tile3<>, ·rest3<>, ROWS_3, VECTORS_4, 4, LINES_4)
TILE(·tile4<>, ·rest4<>, ROWS_4, VECTORS_4, 4, LINES_4)

KERNELS(·kernelsAVX512GFNI)

TEXT ·tileAVX512GFNI(SB), NOSPLIT, $0-16
	MOVQ part+0(FP), DX
	MOVQ t+8(FP), R8
	RUN_TILE

// Only the widest products have room for four whole vectors. The others go strip by strip.
TEXT ·vecMatAVX512GFNI(SB), NOSPLIT, $0-16
	BEGIN_PRODUCT
	CMPQ (Product_Dst+8)(DX), $(4*VEC-const_Strip)
	JGT  2(PC)
	JMP  ·vecMatAVX2GFNI(SB)
	FOUR_VECTORS
	RETURN
