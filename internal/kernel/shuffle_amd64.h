// The kernels that look nibbles up with byte shuffles, for ssse3 and avx2. The files of those back ends define the
// macros that are used here. Each macro leaves its result in its last operand.

DATA  nibbleMask<>+0(SB)/8, $0x0F0F0F0F0F0F0F0F
DATA  nibbleMask<>+8(SB)/8, $0x0F0F0F0F0F0F0F0F
GLOBL nibbleMask<>(SB), RODATA|NOPTR, $16

#define LOAD_MASK LOAD_TABLE(nibbleMask<>(SB), MASK)

// LOAD_LINEAR puts the two tables of the Linear at p in V12 and V13.
#define LOAD_LINEAR(p) \
	LOAD_TABLE(Linear_low p, V12); \
	LOAD_TABLE(Linear_high p, V13)

// MAP applies the loaded Linear to v. It clobbers V7 and V14.
#define MAP(v) \
	NIBBLES(v, V14); \
	LOOK_UP(v, V12, V7); \
	LOOK_UP(V14, V13, v); \
	XOR(V7, v)

TEXT ·mapBytes<>(SB), NOSPLIT, $0-0
	LOAD_MASK
	LOAD_LINEAR((AX))
	WALK(MAP_STEP)
	RETURN

TEXT ·mapAddBytes<>(SB), NOSPLIT, $0-0
	LOAD_MASK
	LOAD_LINEAR((AX))
	WALK(MAP_ADD_STEP)
	RETURN

// INV_STEP follows the formulas in tower.go, and its comments use the names there.
#define INV_STEP(LOAD, STORE, at) \
	LOAD(at(SI), X0, V0); \
	MAP(V0); \
	NIBBLES(V0, V1);       /* k, i */ \
	LOOK_UP(V0, V9, V2);   /* a/k */ \
	XOR(V1, V0);           /* j */ \
	LOOK_UP(V1, V8, V3); \
	LOOK_UP(V0, V8, V4); \
	XOR(V2, V3);           /* 1/i + a/k */ \
	XOR(V2, V4);           /* 1/j + a/k */ \
	LOOK_UP(V3, V8, V2); \
	LOOK_UP(V4, V8, V3); \
	XOR(V0, V2);           /* p */ \
	XOR(V1, V3);           /* q */ \
	LOOK_UP(V2, V10, V0); \
	LOOK_UP(V3, V11, V1); \
	XOR(V1, V0); \
	STORE(X0, V0, at(DI))

TEXT ·invBytes<>(SB), NOSPLIT, $0-0
	ADDQ $Tables_tower, AX
	LOAD_MASK
	LOAD_LINEAR((AX)) // split comes first in a tower
	LOAD_TABLE(tower_oneOver(AX), V8)
	LOAD_TABLE(tower_aOver(AX), V9)
	LOAD_TABLE(tower_fromP(AX), V10)
	LOAD_TABLE(tower_fromQ(AX), V11)
	WALK(INV_STEP)
	RETURN

// A product of two vectors takes the bits of one factor from the top down, because IF_TOP_BIT reads only the top bit.
// The factors are in V8 and V9, and x^8 is in each byte of V12.
#define LOAD_FACTORS(LOAD, at) \
	LOAD(at(SI), X8, V8); \
	LOAD(at(SI)(DX*1), X9, V9)

#define LOAD_X8 \
	CLEAR(ZERO); \
	BROADCAST_BYTE(Tables_x8(AX), V12)

// TIMES_X multiplies v by x.
#define TIMES_X(v) \
	IF_TOP_BIT(v, V12, V14); \
	DOUBLE(v); \
	XOR(V14, v)

// ADD_IF_BIT adds V8 to sum where the top bit of V9 is set, and moves up the next bit.
#define ADD_IF_BIT(sum) \
	IF_TOP_BIT(V9, V8, V14); \
	DOUBLE(V9); \
	XOR(V14, sum)

#define ROUND TIMES_X(V0); ADD_IF_BIT(V0)

// MUL_PAIRS_STEP multiplies by Horner's rule on the bits of y.
#define MUL_PAIRS_STEP(LOAD, STORE, at) \
	LOAD_FACTORS(LOAD, at); \
	IF_TOP_BIT(V9, V8, V0); \
	DOUBLE(V9); \
	ROUND; ROUND; ROUND; ROUND; ROUND; ROUND; ROUND; \
	STORE(X0, V0, at(DI))

TEXT ·mulPairsBytes<>(SB), NOSPLIT, $0-0
	TWO_FACTORS
	LOAD_X8
	WALK(MUL_PAIRS_STEP)
	RETURN

// A dot product keeps one sum for each bit of y, and multiplies by x only at the end.
#define EACH_SUM(OP) OP(V0); OP(V1); OP(V2); OP(V3); OP(V4); OP(V5); OP(V6); OP(V7)
#define DOT_STEP(LOAD, STORE, at) LOAD_FACTORS(LOAD, at); EACH_SUM(ADD_IF_BIT)
#define HORNER(next) TIMES_X(V0); XOR(next, V0)

TEXT ·dotBytes<>(SB), NOSPLIT, $0-0
	TWO_FACTORS
	EACH_SUM(CLEAR)
	LOAD_X8
	WALK(DOT_STEP)
	HORNER(V1); HORNER(V2); HORNER(V3); HORNER(V4); HORNER(V5); HORNER(V6); HORNER(V7)
	ADD_BYTES_TO((R8))
	RETURN

// SCALE is the Linear for the constant that was in AX before FIND_SCALE. A Linear has 5·8 bytes.
#define FIND_SCALE LEAQ (AX)(AX*4), AX
#define SCALE      (R8)(AX*8)

// An entry on the stack holds the two tables of each row's coefficient.
#define ENTRY_SOURCE  128
#define ENTRY_SIZE    144
#define FILL_ROW(row) FIND_SCALE; COPY_32(SCALE, (32*row)(R11))

// BEGIN_TILE leaves the addresses of the first three sources in R9, R10 and R12. If there are fewer sources, the spare
// values are not used.
#define BEGIN_TILE(ROWS) \
	FILL_ENTRIES(ROWS); \
	MOVQ ENTRY_SOURCE(R8), R9; \
	MOVQ (ENTRY_SOURCE+ENTRY_SIZE)(R8), R10; \
	MOVQ (ENTRY_SOURCE+2*ENTRY_SIZE)(R8), R12; \
	LOAD_MASK

#define LOW_IN(LOAD, STORE, at, in, source)  LOW_NIBBLES(at(source)(BX*1), in)
#define HIGH_IN(LOAD, STORE, at, in, source) HIGH_NIBBLES(at(source)(BX*1), in)

#define SET_LOOKUP(LOAD, STORE, at, in, sum) LOOK_UP(in, V13, sum)
#define ADD_LOOKUP(LOAD, STORE, at, in, sum) LOOK_UP(in, V13, V14); XOR(V14, sum)

#define ROW_SET_LOW(VECTORS, row, coeff, a, b, c, d)  LOAD_TABLE((32*row)(SI), V13); VECTORS(SET_LOOKUP, a, b, c, d)
#define ROW_ADD_LOW(VECTORS, row, coeff, a, b, c, d)  LOAD_TABLE((32*row)(SI), V13); VECTORS(ADD_LOOKUP, a, b, c, d)
#define ROW_ADD_HIGH(VECTORS, row, coeff, a, b, c, d) LOAD_TABLE((32*row+16)(SI), V13); VECTORS(ADD_LOOKUP, a, b, c, d)

// A source is read twice, once for each nibble. Holding only one nibble at a time frees registers for the sums.
#define ONE_SOURCE(ROWS, VECTORS, ROW_LOW, source, LINES, THEN) \
	VECTORS(LOW_IN, source, source, source, source); \
	LINES; \
	ROWS(ROW_LOW, VECTORS); \
	VECTORS(HIGH_IN, source, source, source, source); \
	THEN; \
	ROWS(ROW_ADD_HIGH, VECTORS); \
	ADDQ $ENTRY_SIZE, SI; \
	CMPQ SI, R11

// The first three sources have registers and instructions of their own. The other sources take turns in AX, where each
// address is loaded well before its use. On avx2, the GFNI tiles' longer unrolling and longer prefetch distance were
// no faster.
#define AHEAD        256
#define NEXT_ADDRESS MOVQ (ENTRY_SIZE+ENTRY_SOURCE)(SI), AX

#define SUM_SOURCES(ROWS, VECTORS, LINES, REPEAT, LOAD) \
	MOVQ R8, SI; \
	ONE_SOURCE(ROWS, VECTORS, ROW_SET_LOW, R9, NOTHING, NOTHING); \
	JEQ summed; \
	ONE_SOURCE(ROWS, VECTORS, ROW_ADD_LOW, R10, NOTHING, NOTHING); \
	JEQ summed; \
	ONE_SOURCE(ROWS, VECTORS, ROW_ADD_LOW, R12, NOTHING, NEXT_ADDRESS); \
	JEQ summed; \
nextSource: \
	ONE_SOURCE(ROWS, VECTORS, ROW_ADD_LOW, AX, LINES(ALWAYS), NEXT_ADDRESS); \
	JNE nextSource; \
summed:

TEXT ·runTile<>(SB), NOSPLIT, $0-0
	RUN_TILE(·tile1<>, ·tile2<>, ·tile3<>, ·fourRows<>, NOTHING)

// These macros are for vecmat_amd64.h.
#define LOAD_SCALE FIND_SCALE; LOAD_LINEAR(SCALE)

#define ADD_MAPPED(from, sum) \
	LOW_NIBBLES(from, V4); \
	HIGH_NIBBLES(from, V5); \
	LOOK_UP(V4, V12, V6); \
	LOOK_UP(V5, V13, V7); \
	XOR(V6, sum); \
	XOR(V7, sum)

// These macros are for butterfly_amd64.h.
#define LOAD_FACTOR(low, high) FIND_SCALE; LOAD_TABLE(Linear_low SCALE, low); LOAD_TABLE(Linear_high SCALE, high)
#define SKIP_IF_1(label)       CMPL AX, $1; JEQ label

#define ADD_PRODUCT(low, high, v, sum) \
	HIGH_NIBBLES(v, V14); \
	LOW_NIBBLES(v, V4); \
	LOOK_UP(V4, low, V7); \
	XOR(V7, sum); \
	LOOK_UP(V14, high, V7); \
	XOR(V7, sum)
