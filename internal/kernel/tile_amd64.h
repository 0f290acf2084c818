// The loops of a tile, for any size of vector. A step sums a few vectors of every source into registers, and then
// stores the sums. The header that multiplies, shuffle_amd64.h or gfni_amd64.h, supplies BEGIN_TILE. SUM_SOURCES comes
// from shuffle_amd64.h or from a GFNI back end's own file. The top of shape.go lists what these loops assume.
//
//	DX   the tile
//	R8   the Tables
//	DI   the outputs' slice headers, of 24 bytes each
//	SI   the current source; R11 is just beyond the last source
//	R12  the current source's coefficient in the first row
//	R9   the distance from R12 to the coefficient in the second row; R10 is the distance to the fourth row
//	BX   the offset in the sources
//	R13  the offset in the outputs
//	CX   the number of bytes that are left
//
// A tile that has entries on the stack has other uses for SI and for R8 to R12. See entries_amd64.h.

#define NOTHING

// ROWS_n runs OP(VECTORS, the row's number, its coefficient, its four sums) on n rows.
#define ROWS_1(OP, VECTORS) OP(VECTORS, 0, (R12), SUM_0A, SUM_0B, SUM_0C, SUM_0D)
#define ROWS_2(OP, VECTORS) ROWS_1(OP, VECTORS); OP(VECTORS, 1, (R12)(R9*1), SUM_1A, SUM_1B, SUM_1C, SUM_1D)
#define ROWS_3(OP, VECTORS) ROWS_2(OP, VECTORS); OP(VECTORS, 2, (R12)(R9*2), SUM_2A, SUM_2B, SUM_2C, SUM_2D)
#define ROWS_4(OP, VECTORS) ROWS_3(OP, VECTORS); OP(VECTORS, 3, (R12)(R10*1), SUM_3A, SUM_3B, SUM_3C, SUM_3D)

// VECTORS_n runs OP(LOAD, STORE, offset, the source's register, one of a to d) on n vectors.
#define VECTORS_1(OP, a, b, c, d) OP(LOAD_LAST, STORE_LAST, 0, IN_A, a)
#define VECTORS_2(OP, a, b, c, d) OP(LOAD_WHOLE, STORE_WHOLE, 0, IN_A, a); OP(LOAD_WHOLE, STORE_WHOLE, VEC, IN_B, b)
#define VECTORS_3(OP, a, b, c, d) VECTORS_2(OP, a, b, c, d); OP(LOAD_WHOLE, STORE_WHOLE, (2*VEC), IN_C, c)
#define VECTORS_4(OP, a, b, c, d) VECTORS_3(OP, a, b, c, d); OP(LOAD_WHOLE, STORE_WHOLE, (3*VEC), IN_D, d)

// With RUN as its OP, VECTORS_n runs the first n of four pieces of code.
#define RUN(LOAD, STORE, at, in, code) code

// The hardware prefetcher follows an instruction that reads from one slice, but loses track of an instruction that
// reads from many slices. So the first sources get instructions of their own, and the other sources share a loop that
// prefetches. LINES_n prefetches n cache lines of the source in AX, from AHEAD bytes on, unless WHEN skips them.
// A prefetch beyond the end of a slice cannot fault. The outputs are not prefetched: with GFNI, that was no faster.
#define FETCH(line)   PREFETCHT0 (AHEAD+64*line)(AX)(BX*1)
#define LINES_0(WHEN)
#define LINES_1(WHEN) WHEN(2); FETCH(0)
#define LINES_2(WHEN) WHEN(3); FETCH(0); FETCH(1)
#define LINES_4(WHEN) WHEN(5); FETCH(0); FETCH(1); FETCH(2); FETCH(3)

#define ALWAYS(skip)
#define IF_FAR(skip) CMPB Combination_far(DX), $0; JEQ skip(PC)

// SUM_SOURCES gets one of these macros as REPEAT, to repeat the code for a source. The loop over the last single
// vectors of a tile runs too seldom to be worth unrolling. The argument LOAD is the macro that loads one of its vectors.
#define UNROLLED(code)     code; code; code; code; code
#define NOT_UNROLLED(code)

// The sums are stored with ordinary moves. Non-temporal stores speed up a bare benchmark, but they slow down
// a program that then reads the parity.
#define ADD_OLD(LOAD, STORE, at, in, sum)   LOAD(at(AX)(R13*1), _, in); XOR(in, sum)
#define STORE_SUM(LOAD, STORE, at, in, sum) STORE(_, sum, at(AX)(R13*1))

#define ROW_ADD_OLD(VECTORS, row, coeff, a, b, c, d) MOVQ (24*row)(DI), AX; VECTORS(ADD_OLD, a, b, c, d)
#define ROW_STORE(VECTORS, row, coeff, a, b, c, d)   MOVQ (24*row)(DI), AX; VECTORS(STORE_SUM, a, b, c, d)

#define END_STEP(ROWS, VECTORS, bytes) \
	CMPB Combination_Add(DX), $0; \
	JNE  addOld; \
store: \
	ROWS(ROW_STORE, VECTORS); \
	ADDQ $(bytes), BX; \
	ADDQ $(bytes), R13; \
	SUBQ $(bytes), CX

// Few tiles add to their outputs, so the code that adds lies outside the loop.
#define OUT_OF_LINE(ROWS, VECTORS) \
addOld: \
	ROWS(ROW_ADD_OLD, VECTORS); \
	JMP store

// TILE defines the two functions for one number of rows. The function wide takes steps of n vectors while they fit,
// and the function narrow finishes with single vectors. TILE_WITH takes other macros for BEGIN_TILE and SUM_SOURCES.
#define TILE(wide, narrow, ROWS, VECTORS, n, LINES) TILE_WITH(BEGIN_TILE(ROWS), SUM_SOURCES, wide, narrow, ROWS, VECTORS, n, LINES)

#define TILE_WITH(BEGIN, SUM, wide, narrow, ROWS, VECTORS, n, LINES) \
TEXT wide(SB), NOSPLIT, $0-0; \
	BEGIN; \
	CMPQ CX, $(n*VEC); \
	JLT  rest; \
	PCALIGN $64; \
nextStep: \
	SUM(ROWS, VECTORS, LINES, UNROLLED, LOAD_WHOLE); \
	END_STEP(ROWS, VECTORS, n*VEC); \
	CMPQ CX, $(n*VEC); \
	JGE  nextStep; \
rest: \
	TESTQ CX, CX; \
	JEQ   2(PC); \
	JMP   narrow(SB); \
	RETURN; \
	OUT_OF_LINE(ROWS, VECTORS); \
TEXT narrow(SB), NOSPLIT, $0-0; \
nextStep: \
	MASK_LAST; \
	SUM(ROWS, VECTORS_1, LINES_0, NOT_UNROLLED, LOAD_LAST); \
	END_STEP(ROWS, VECTORS_1, VEC); \
	JGT nextStep; \
	RETURN; \
	OUT_OF_LINE(ROWS, VECTORS_1)

#define JUMP_IF(rows, to) CMPQ AX, $rows; JNE 2(PC); JMP to(SB)

// LOAD_TILE takes the tile in DX, and sets the registers that are listed above. It leaves the number of rows in AX.
#define LOAD_TILE \
	MOVQ Combination_Dst(DX), DI; \
	MOVQ Combination_Stride(DX), R9; \
	LEAQ (R9)(R9*2), R10; \
	MOVQ Combination_From(DX), BX; \
	MOVQ BX, R13; \
	SUBQ Combination_Skip(DX), R13; \
	MOVQ Combination_To(DX), CX; \
	SUBQ BX, CX; \
	MOVQ (Combination_Dst+8)(DX), AX

// RUN_TILE takes the tile in DX and the Tables in R8, and jumps to the function for the tile's number of rows.
// TALLER holds the jumps for more than four rows.
#define RUN_TILE(one, two, three, four, TALLER) \
	LOAD_TILE; \
	JUMP_IF(4, four); \
	JUMP_IF(3, three); \
	JUMP_IF(2, two); \
	TALLER; \
	JMP one(SB)
