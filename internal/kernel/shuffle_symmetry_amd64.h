// The tiles that use a Symmetry, for the back ends that shuffle. Read symmetry_amd64.h first.

// READ and PLUS build a sum of sources in IN_C and IN_D. FIND loads the address of source k of a submatrix.
#define FIND(k, source) MOVQ (k*ENTRY_SIZE+ENTRY_SOURCE)(SI), source; PREFETCHT0 AHEAD(source)(BX*1)
#define READ(source)    MOVE (source)(BX*1), IN_C; MOVE VEC(source)(BX*1), IN_D
#define PLUS(source)    XOR_MEMORY((source)(BX*1), IN_C); XOR_MEMORY(VEC(source)(BX*1), IN_D)

// TO_n runs OP on the sums of row n, with table number b of the entry.
#define TO_0(OP, b) OP(VECTORS_2, b, _, SUM_0A, SUM_0B, _, _)
#define TO_1(OP, b) OP(VECTORS_2, b, _, SUM_1A, SUM_1B, _, _)
#define TO_2(OP, b) OP(VECTORS_2, b, _, SUM_2A, SUM_2B, _, _)
#define TO_3(OP, b) OP(VECTORS_2, b, _, SUM_3A, SUM_3B, _, _)

// FEED_s adds the multiples of the sum of sources s to the rows that need them. It uses FIRST in place of OP for a row
// that no earlier sum of the same submatrix has fed, so that the first submatrix can set the row and need not clear it.
#define FEED_Y(FIRST, OP)    TO_1(FIRST, 0); TO_3(FIRST, 2)
#define FEED_XY(FIRST, OP)   TO_0(FIRST, 0); TO_1(OP, 1); TO_2(FIRST, 2); TO_3(OP, 3)
#define FEED_Z(FIRST, OP)    TO_3(FIRST, 0)
#define FEED_XZ(FIRST, OP)   TO_1(FIRST, 0); TO_3(OP, 2)
#define FEED_YZ(FIRST, OP)   TO_2(FIRST, 0); TO_3(OP, 1)
#define FEED_WXYZ(FIRST, OP) TO_0(FIRST, 0); TO_1(OP, 1); TO_2(OP, 2); TO_3(OP, 3)

#define MULTIPLY(FEED, ROW_LOW) \
	LOW_NIBBLES(IN_C, IN_A); LOW_NIBBLES(IN_D, IN_B); FEED(ROW_LOW, ROW_ADD_LOW); \
	HIGH_NIBBLES(IN_C, IN_A); HIGH_NIBBLES(IN_D, IN_B); FEED(ROW_ADD_HIGH, ROW_ADD_HIGH)

#define SUBMATRIX_2(ROW_LOW) \
	FIND(1, R10); READ(R10); MULTIPLY(FEED_Y, ROW_LOW); \
	FIND(0, R9); PLUS(R9); MULTIPLY(FEED_XY, ROW_LOW)

// No register is left to keep the sources x and z, so each of them is read twice.
#define SUBMATRIX_4(ROW_LOW) \
	FIND(3, AX); READ(AX); MULTIPLY(FEED_Z, ROW_LOW); \
	FIND(1, R10); PLUS(R10); MULTIPLY(FEED_XZ, ROW_LOW); \
	FIND(2, R12); READ(AX); PLUS(R12); MULTIPLY(FEED_YZ, ROW_LOW); \
	FIND(0, R9); PLUS(R10); PLUS(R9); MULTIPLY(FEED_WXYZ, ROW_LOW)

#define SYMMETRIC_TILE(name, side, FILL, SUBMATRIX, FOLD_SUMS) \
TEXT name(SB), NOSPLIT, $0-0; \
	BEGIN_TILE(FILL); \
	PCALIGN $64; \
nextStep: \
	MOVQ R8, SI; \
	SUBMATRIX(ROW_SET_LOW); NEXT_SUBMATRIX(side); \
	JEQ summed; \
nextSubmatrix: \
	SUBMATRIX(ROW_ADD_LOW); NEXT_SUBMATRIX(side); \
	JNE nextSubmatrix; \
summed: \
	FOLD_SUMS(SUM_0A, SUM_1A, SUM_2A, SUM_3A); \
	FOLD_SUMS(SUM_0B, SUM_1B, SUM_2B, SUM_3B); \
	END_STEP(ROWS_4, VECTORS_2, 2*VEC); \
	JGT nextStep; \
	RETURN; \
	OUT_OF_LINE(ROWS_4, VECTORS_2)

SYMMETRIC_TILE(·pairs<>, 2, FILL_2, SUBMATRIX_2, FOLD_2)
SYMMETRIC_TILE(·quads<>, 4, FILL_4, SUBMATRIX_4, FOLD_4)
