//go:build !purego

// The avx512-gfni back end: the Galois field instructions on vectors of 64 bytes.
// To read its machine code, use the objdump of binutils, because go tool objdump cannot decode AVX-512.

#include "funcdata.h"
#include "go_asm.h"
#include "textflag.h"
#include "zmm_amd64.h"
#include "pieces_amd64.h"
#include "walk_amd64.h"
#include "tile_amd64.h"
#include "entries_amd64.h"
#include "symmetry_amd64.h"
#include "vecmat_amd64.h"
#include "butterfly_amd64.h"
#include "gfni_amd64.h"
#include "gfni_symmetry_amd64.h"

// With 32 registers, a tile keeps four vectors of each of four rows, and four vectors of each of two sources.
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

// VPTERNLOG with 0x96 is the XOR of its three operands.
#define XOR_BOTH(a, b, v)         VPTERNLOGQ $0x96, a, b, v
#define ADD_TWO(m, x, n, y, sum)  AFFINE(m, x, TERM); AFFINE(n, y, SECOND_TERM); XOR_BOTH(TERM, SECOND_TERM, sum)
#define ADD_PAIR(in, second, sum) ADD_TWO(MATRIX, in, SECOND_MATRIX, second, sum)

#define ROW_ADD_TWO(VECTORS, row, coeff, a, b, c, d) \
	MOVBLZX coeff, AX; \
	LOAD_MATRIX(MATRIX); \
	MOVBLZX 1 coeff, AX; \
	LOAD_MATRIX(SECOND_MATRIX); \
	VECTORS(RUN, ADD_PAIR(IN_A, Z20, a), ADD_PAIR(IN_B, Z21, b), ADD_PAIR(IN_C, Z22, c), ADD_PAIR(IN_D, Z23, d))

#define TWO_SOURCES(ROWS, VECTORS, PREFETCH) \
	MOVQ (SI), AX; \
	VECTORS(LOAD_IN, _, _, _, _); \
	PREFETCH; \
	MOVQ 24(SI), AX; \
	VECTORS(LOAD_SECOND, Z20, Z21, Z22, Z23); \
	PREFETCH; \
	ROWS(ROW_ADD_TWO, VECTORS); \
	ADDQ $48, SI; \
	ADDQ $2, R12

// COUNT_SOURCES sets the flags to "below" if two or more sources are left, and to "equal" if one source is left.
#define COUNT_SOURCES LEAQ 24(SI), AX; CMPQ AX, R11

#define PAIR_IF_ANY(ROWS, VECTORS, PREFETCH) \
	COUNT_SOURCES; \
	JCC noPair; \
	TWO_SOURCES(ROWS, VECTORS, PREFETCH)

// After the first source, the sources are taken two at a time, and a last odd source is taken alone. The first five
// pairs have instructions of their own. Unrolling the loop for more than these eleven sources was no faster.
#define SUM_SOURCES(ROWS, VECTORS, LINES, REPEAT, LOAD) \
	FIRST_SOURCE(ROWS, VECTORS, LINES); \
	REPEAT(PAIR_IF_ANY(ROWS, VECTORS, LINES(IF_FAR))); \
	JMP  anyPair; \
nextPair: \
	TWO_SOURCES(ROWS, VECTORS, LINES(ALWAYS)); \
anyPair: \
	COUNT_SOURCES; \
	JCS  nextPair; \
noPair: \
	JNE  summed; \
	ONE_SOURCE(ROWS, VECTORS, LINES(IF_FAR), ROW_ADD); \
summed:

// With five to eight rows, a step takes two vectors. The first four rows then leave their sums C and D unused, and
// the lower rows take those registers. To reach the lower rows' coefficients, R12 moves on by four rows, and then back.
#define LOWER_1(OP, VECTORS) OP(VECTORS, 4, (R12), SUM_0C, SUM_0D, _, _)
#define LOWER_2(OP, VECTORS) LOWER_1(OP, VECTORS); OP(VECTORS, 5, (R12)(R9*1), SUM_1C, SUM_1D, _, _)
#define LOWER_3(OP, VECTORS) LOWER_2(OP, VECTORS); OP(VECTORS, 6, (R12)(R9*2), SUM_2C, SUM_2D, _, _)
#define LOWER_4(OP, VECTORS) LOWER_3(OP, VECTORS); OP(VECTORS, 7, (R12)(R10*1), SUM_3C, SUM_3D, _, _)

#define ROWS_4_AND(LOWER, OP, VECTORS) \
	ROWS_4(OP, VECTORS); \
	LEAQ (R12)(R9*4), R12; \
	LOWER(OP, VECTORS); \
	SUBQ R10, R12; \
	SUBQ R9, R12

#define ROWS_5(OP, VECTORS) ROWS_4_AND(LOWER_1, OP, VECTORS)
#define ROWS_6(OP, VECTORS) ROWS_4_AND(LOWER_2, OP, VECTORS)
#define ROWS_7(OP, VECTORS) ROWS_4_AND(LOWER_3, OP, VECTORS)
#define ROWS_8(OP, VECTORS) ROWS_4_AND(LOWER_4, OP, VECTORS)

TILE(·tile1<>, ·rest1<>, ROWS_1, VECTORS_4, 4, LINES_4)
TILE(·tile2<>, ·rest2<>, ROWS_2, VECTORS_4, 4, LINES_4)
TILE(·tile3<>, ·rest3<>, ROWS_3, VECTORS_4, 4, LINES_4)
TILE(·tile4<>, ·rest4<>, ROWS_4, VECTORS_4, 4, LINES_4)
TILE(·tile5<>, ·rest5<>, ROWS_5, VECTORS_2, 2, LINES_2)
TILE(·tile6<>, ·rest6<>, ROWS_6, VECTORS_2, 2, LINES_2)
TILE(·tile7<>, ·rest7<>, ROWS_7, VECTORS_2, 2, LINES_2)
TILE(·tile8<>, ·rest8<>, ROWS_8, VECTORS_2, 2, LINES_2)

#define TALLER JUMP_IF(8, ·tile8<>); JUMP_IF(7, ·tile7<>); JUMP_IF(6, ·tile6<>); JUMP_IF(5, ·tile5<>)

// Only the tiles that use a symmetry have entries on the stack.
#define B0 Z20
#define B1 Z21
#define B2 Z22
#define B3 Z23

TILE_WITH(FILL_ENTRIES(FILL_2), SUM_2, ·pairs<>, ·restOfPairs<>, ROWS_4, VECTORS_4, 4, LINES_0)
TILE_WITH(FILL_ENTRIES(FILL_4), SUM_4, ·quads<>, ·restOfQuads<>, ROWS_4, VECTORS_4, 4, LINES_0)
TILE_WITH(FILL_ENTRIES(FILL_2), SUM_2, ·manyPairs<>, ·restOfManyPairs<>, ROWS_4, VECTORS_4, 4, LINES_4)
TILE_WITH(FILL_ENTRIES(FILL_4), SUM_4, ·manyQuads<>, ·restOfManyQuads<>, ROWS_4, VECTORS_4, 4, LINES_4)

// Up to passCols sources are faster without a prefetch, even if they are far.
TEXT ·runTile<>(SB), NOSPLIT, $0-0
	LOAD_TILE
	CMPQ    (Combination_Src+8)(DX), $const_passCols
	JGT     2(PC)
	JMP     ·fourRows<>(SB)
	MOVBLZX Combination_Symmetry(DX), AX
	JUMP_IF(const_Pairs, ·manyPairs<>)
	JMP     ·manyQuads<>(SB)

KERNELS(·kernelsAVX512GFNI)

TEXT ·tileAVX512GFNI(SB), NOSPLIT, $0-16
	MOVQ part+0(FP), DX
	MOVQ t+8(FP), R8
	RUN_TILE(·tile1<>, ·tile2<>, ·tile3<>, ·tile4<>, TALLER)

TEXT ·symmetricTileAVX512GFNI(SB), 0, $1336-16
	TILE_IN_FRAME

// A product of more than 224 columns is padded to 256, which is exactly four vectors. A narrower product may not be
// padded to whole vectors of 64 bytes, so avx2-gfni computes it.
TEXT ·vecMatAVX512GFNI(SB), NOSPLIT, $0-16
	BEGIN_PRODUCT
	CMPQ (Product_Dst+8)(DX), $(4*VEC-const_Strip)
	JGT  2(PC)
	JMP  ·vecMatAVX2GFNI(SB)
	FOUR_VECTORS
	RETURN

TEXT ·networkAVX512GFNI(SB), NOSPLIT, $0-16
	NETWORK
