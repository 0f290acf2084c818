//go:build !purego

// The avx2-gfni back end: the Galois field instructions on vectors of 32 bytes. It runs without AVX-512, so it uses
// no mask, no .BCST operand and no register from 16 up. Any of those would select AVX-512's EVEX encoding.

#include "funcdata.h"
#include "go_asm.h"
#include "textflag.h"
#include "ymm_amd64.h"
#include "pieces_amd64.h"
#include "unmasked_amd64.h"
#include "sums_amd64.h"
#include "walk_amd64.h"
#include "tile_amd64.h"
#include "entries_amd64.h"
#include "symmetry_amd64.h"
#include "vecmat_amd64.h"
#include "butterfly_amd64.h"
#include "gfni_amd64.h"
#include "gfni_symmetry_amd64.h"

#define MATRIX V13
#define TERM   V14

// A short tile has too few steps to repay the filling of entries, so it looks its matrices up as it goes.
#define SUM_SOURCES(ROWS, VECTORS, LINES, REPEAT, LOAD) \
	FIRST_SOURCE(ROWS, VECTORS, LINES); \
	CMPQ SI, R11; \
	JEQ  summed; \
nextSource: \
	ONE_SOURCE(ROWS, VECTORS, NOTHING, ROW_ADD); \
	CMPQ SI, R11; \
	JNE  nextSource; \
summed:

TILE(·short1<>, ·restOfShort1<>, ROWS_1, VECTORS_4, 4, LINES_0)
TILE(·short2<>, ·restOfShort2<>, ROWS_2, VECTORS_4, 4, LINES_0)
TILE(·short3<>, ·restOfShort3<>, ROWS_3, VECTORS_3, 3, LINES_0)
TILE(·short4<>, ·restOfShort4<>, ROWS_4, VECTORS_2, 2, LINES_0)

// A longer tile reads its matrices from the entries, which takes a sixth fewer instructions.
#define ROW_SET_BY_ENTRY(VECTORS, row, coeff, a, b, c, d) VPBROADCASTQ (8*row)(SI), MATRIX; VECTORS(SET_TERM, a, b, c, d)
#define ROW_ADD_BY_ENTRY(VECTORS, row, coeff, a, b, c, d) VPBROADCASTQ (8*row)(SI), MATRIX; VECTORS(ADD_TERM, a, b, c, d)

#define ONE_ENTRY(ROWS, VECTORS, PREFETCH, ROW) \
	MOVQ ENTRY_SOURCE(SI), AX; \
	VECTORS(LOAD_IN, _, _, _, _); \
	PREFETCH; \
	ROWS(ROW, VECTORS); \
	ADDQ $ENTRY_SIZE, SI; \
	CMPQ SI, R11

#define ENTRY_IF_ANY(ROWS, VECTORS, PREFETCH) JEQ summed; ONE_ENTRY(ROWS, VECTORS, PREFETCH, ROW_ADD_BY_ENTRY)

// The first source and ten more have instructions of their own, for the hardware prefetcher (see tile_amd64.h).
// Unrolling the loop for more than these eleven sources was no faster.
#define SUM_ENTRIES(ROWS, VECTORS, LINES, REPEAT, LOAD) \
	MOVQ R8, SI; \
	ONE_ENTRY(ROWS, VECTORS, LINES(IF_FAR), ROW_SET_BY_ENTRY); \
	REPEAT(ENTRY_IF_ANY(ROWS, VECTORS, LINES(IF_FAR))); \
	REPEAT(ENTRY_IF_ANY(ROWS, VECTORS, LINES(IF_FAR))); \
	JEQ  summed; \
nextSource: \
	ONE_ENTRY(ROWS, VECTORS, LINES(ALWAYS), ROW_ADD_BY_ENTRY); \
	JNE  nextSource; \
summed:

TILE_WITH(FILL_ENTRIES(ROWS_1), SUM_ENTRIES, ·tile1<>, ·rest1<>, ROWS_1, VECTORS_4, 4, LINES_2)
TILE_WITH(FILL_ENTRIES(ROWS_2), SUM_ENTRIES, ·tile2<>, ·rest2<>, ROWS_2, VECTORS_4, 4, LINES_2)
TILE_WITH(FILL_ENTRIES(ROWS_3), SUM_ENTRIES, ·tile3<>, ·rest3<>, ROWS_3, VECTORS_3, 3, LINES_2)
TILE_WITH(FILL_ENTRIES(ROWS_4), SUM_ENTRIES, ·tile4<>, ·rest4<>, ROWS_4, VECTORS_2, 2, LINES_1)

// These macros are for gfni_symmetry_amd64.h. Two rows use V7 for a sum, but do not need B3.
#define B0 V13
#define B1 V15
#define B2 V12
#define B3 V7

#define XOR_BOTH(a, b, v)        XOR(a, v); XOR(b, v)
#define ADD_TWO(m, x, n, y, sum) ADD_ONE(m, x, sum); ADD_ONE(n, y, sum)

// Four rows with a symmetry gain from a prefetch even if the sources are in the second cache.
#define LINE_EVEN_IF_NEAR(WHEN) LINES_1(ALWAYS)

TILE_WITH(FILL_ENTRIES(FILL_PAIR), SUM_PAIR, ·pair<>, ·restOfPair<>, ROWS_2, VECTORS_4, 4, LINES_2)
TILE_WITH(FILL_ENTRIES(FILL_2), SUM_2, ·pairs<>, ·restOfPairs<>, ROWS_4, VECTORS_2, 2, LINE_EVEN_IF_NEAR)
TILE_WITH(FILL_ENTRIES(FILL_4), SUM_4, ·quads<>, ·restOfQuads<>, ROWS_4, VECTORS_2, 2, LINE_EVEN_IF_NEAR)

TEXT ·twoRows<>(SB), NOSPLIT, $0-0
	MOVBLZX Combination_Symmetry(DX), AX
	JUMP_IF(const_NoSymmetry, ·tile2<>)
	JMP ·pair<>(SB)

TEXT ·runTile<>(SB), NOSPLIT, $0-0
	RUN_TILE(·tile1<>, ·twoRows<>, ·tile3<>, ·fourRows<>, NOTHING)

KERNELS(·kernelsAVX2GFNI)

TEXT ·tileAVX2GFNI(SB), 0, $1336-16
	TILE_IN_FRAME

TEXT ·shortTileAVX2GFNI(SB), NOSPLIT, $0-16
	MOVQ part+0(FP), DX
	MOVQ t+8(FP), R8
	RUN_TILE(·short1<>, ·short2<>, ·short3<>, ·short4<>, NOTHING)

TEXT ·vecMatAVX2GFNI(SB), NOSPLIT, $0-16
	VEC_MAT

TEXT ·networkAVX2GFNI(SB), NOSPLIT, $0-16
	NETWORK
