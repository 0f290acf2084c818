//go:build !purego

// The avx2 back end: shuffles on vectors of 32 bytes.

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

#define MASK V15
#define ZERO V13

// VBROADCASTI128 would load the same bits, but QEMU cannot disassemble it for the timing check.
#define LOAD_TABLE(from, v)     VBROADCASTF128 from, v
#define BROADCAST_BYTE(from, v) VPBROADCASTB from, v
#define COPY_32(from, to)       VMOVDQU from, V0; VMOVDQU V0, to

#define LOOK_UP(index, table, v)    VPSHUFB index, table, v
#define IF_TOP_BIT(bits, value, v)  VPBLENDVB bits, value, ZERO, v
#define XOR_MEMORY(from, v)         VPXOR from, v, v
#define DOUBLE(v)                   VPADDB v, v, v

// NIBBLES leaves the low nibbles of v in v, and puts the high nibbles in the register high.
#define NIBBLES(v, high)      VPSRLW $4, v, high; VPAND MASK, v, v; VPAND MASK, high, high
#define LOW_NIBBLES(from, v)  VPAND from, MASK, v
#define HIGH_NIBBLES(from, v) VPANDN from, MASK, v; VPSRLW $4, v, v

#include "shuffle_amd64.h"
#include "shuffle_symmetry_amd64.h"

// The last argument says how many cache lines of a source a step prefetches. With few rows, there is little work to
// hide a second prefetch behind, and that prefetch costs more than it gains.
TILE(·tile1<>, ·rest1<>, ROWS_1, VECTORS_4, 4, LINES_1)
TILE(·tile2<>, ·rest2<>, ROWS_2, VECTORS_4, 4, LINES_1)
TILE(·tile3<>, ·rest3<>, ROWS_3, VECTORS_3, 3, LINES_2)
TILE(·tile4<>, ·rest4<>, ROWS_4, VECTORS_2, 2, LINES_1)

KERNELS(·kernelsAVX2)

TEXT ·tileAVX2(SB), 0, $4768-16
	TILE_IN_FRAME

TEXT ·vecMatAVX2(SB), NOSPLIT, $0-16
	LOAD_MASK
	VEC_MAT

TEXT ·networkAVX2(SB), NOSPLIT, $0-16
	LOAD_MASK
	NETWORK
