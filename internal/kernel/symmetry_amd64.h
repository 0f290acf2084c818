// What all the back ends share of the tiles whose coefficients have a Symmetry. symmetry.go explains the method, and the
// names w, x, y, z and b0 to b3. A macro whose name ends in 4 is for Quads, and one that ends in 2 is for Pairs in four
// rows. A macro whose name ends in PAIR is for two rows.
//
// Of the entries on the stack, only the entry of a submatrix's first source has maps. They are the maps of b0 to b3 for
// Quads. For Pairs, they are the maps of b0 and b1 for the upper submatrix, and then for the lower submatrix.

#define ADD_COEFF(row) XORB (R12)row, AX

// FILL_ENTRIES runs a FILL macro for each source. DI counts the sources that are left, so it is a multiple of the side
// exactly at the first source of a submatrix. There, the macro folds the column of coefficients.
#define FILL_FOLDED(side, MORE_0, MORE_1, LOWER) \
	TESTQ   $(side-1), DI; \
	JNE     filled; \
	MOVBLZX (R12), AX; ADD_COEFF((R9*1)); MORE_0; FILL_ROW(0); \
	MOVBLZX (R12)(R9*1), AX; MORE_1; FILL_ROW(1); \
	LOWER; \
filled:

#define FILL_LOWER \
	MOVBLZX (R12)(R9*2), AX; ADD_COEFF((R10*1)); FILL_ROW(2); \
	MOVBLZX (R12)(R10*1), AX; FILL_ROW(3)

#define FILL_PAIR(OP, VECTORS) FILL_FOLDED(2, NOTHING, NOTHING, NOTHING)
#define FILL_2(OP, VECTORS)    FILL_FOLDED(2, NOTHING, NOTHING, FILL_LOWER)
#define FILL_4(OP, VECTORS)    FILL_FOLDED(4, ADD_COEFF((R9*2)); ADD_COEFF((R10*1)), ADD_COEFF((R10*1)), FILL_LOWER)

#define FOLD_PAIR(s0, s1, s2, s3) XOR(s1, s0)
#define FOLD_2(s0, s1, s2, s3)    XOR(s1, s0); XOR(s3, s2)
#define FOLD_4(s0, s1, s2, s3)    FOLD_2(s0, s1, s2, s3); XOR(s2, s0); XOR(s3, s1)

// The loop ends only when SI equals R11. So the number of sources must be a multiple of the side, or the loop runs
// past the last entry and takes what follows for addresses. Apply ensures that multiple.
#define NEXT_SUBMATRIX(side) ADDQ $(side*ENTRY_SIZE), SI; CMPQ SI, R11

TEXT ·fourRows<>(SB), NOSPLIT, $0-0
	MOVBLZX Combination_Symmetry(DX), AX
	JUMP_IF(const_NoSymmetry, ·tile4<>)
	JUMP_IF(const_Pairs, ·pairs<>)
	JMP ·quads<>(SB)
