//go:build !purego

// The ssse3 back end: shuffles on vectors of 16 bytes. It uses nothing beyond SSSE3.

#include "funcdata.h"
#include "go_asm.h"
#include "textflag.h"
#include "xmm_amd64.h"
#include "pieces_amd64.h"
#include "unmasked_amd64.h"
#include "sums_amd64.h"
#include "walk_amd64.h"
#include "tile_amd64.h"
#include "entries_amd64.h"
#include "symmetry_amd64.h"
#include "vecmat_amd64.h"
#include "butterfly_amd64.h"

#define MASK V15
#define ZERO V13

#define LOAD_TABLE(from, v)     MOVOU from, v
#define BROADCAST_BYTE(from, v) MOVBLZX from, AX; MOVL AX, v; PSHUFB ZERO, v
#define COPY_32(from, to)       MOVOU from, V0; MOVOU 16 from, V1; MOVOU V0, to; MOVOU V1, 16+to

// In these macros, the result v must not be one of the other operands.
#define LOOK_UP(index, table, v)   MOVO table, v; PSHUFB index, v
#define IF_TOP_BIT(bits, value, v) CLEAR(v); PCMPGTB bits, v; PAND value, v
#define XOR_MEMORY(from, v)        MOVOU from, V14; PXOR V14, v
#define DOUBLE(v)                  PADDB v, v

// NIBBLES leaves the low nibbles of v in v, and puts the high nibbles in the register high.
#define NIBBLES(v, high)      MOVO v, high; PSRLW $4, high; PAND MASK, v; PAND MASK, high
#define LOW_NIBBLES(from, v)  MOVOU from, v; PAND MASK, v
#define HIGH_NIBBLES(from, v) MOVOU from, v; PSRLW $4, v; PAND MASK, v

#include "shuffle_amd64.h"
#include "shuffle_symmetry_amd64.h"

TILE(·tile1<>, ·rest1<>, ROWS_1, VECTORS_4, 4, LINES_1)
TILE(·tile2<>, ·rest2<>, ROWS_2, VECTORS_4, 4, LINES_1)
TILE(·tile3<>, ·rest3<>, ROWS_3, VECTORS_3, 3, LINES_1)
TILE(·tile4<>, ·rest4<>, ROWS_4, VECTORS_2, 2, LINES_1)

KERNELS(·kernelsSSSE3)

TEXT ·tileSSSE3(SB), 0, $4768-16
	TILE_IN_FRAME

TEXT ·vecMatSSSE3(SB), NOSPLIT, $0-16
	LOAD_MASK
	VEC_MAT

TEXT ·networkSSSE3(SB), NOSPLIT, $0-16
	LOAD_MASK
	NETWORK
