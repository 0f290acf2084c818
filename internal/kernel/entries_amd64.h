// Most tiles first copy what they need to the stack, in the order of use. Each source gets an entry, which holds the map
// of each row's coefficient, and then the source's address. The header that multiplies supplies ENTRY_SOURCE, ENTRY_SIZE
// and FILL_ROW, which stores the map of the constant in AX.

#define ROW_FILL_ENTRY(VECTORS, row, coeff, a, b, c, d) MOVBLZX coeff, AX; FILL_ROW(row)

// FILL_ENTRIES writes the entries from the address in R11 on, and borrows DI to count the sources. From then on, R8 is
// the first entry, SI walks along the entries, and R11 is just beyond the last entry. R9, R10 and R12 are free.
#define FILL_ENTRIES(ROWS) \
	MOVQ Combination_Coeffs(DX), R12; \
	MOVQ Combination_Src(DX), SI; \
	MOVQ (Combination_Src+8)(DX), DI; \
nextEntry: \
	ROWS(ROW_FILL_ENTRY, _); \
	MOVQ   (SI), AX; \
	MOVQ   AX, ENTRY_SOURCE(R11); \
	ADDQ   $24, SI; \
	INCQ   R12; \
	ADDQ   $ENTRY_SIZE, R11; \
	DECQ   DI; \
	JNE    nextEntry; \
	MOVQ   Combination_Dst(DX), DI; \
	IMUL3Q $-ENTRY_SIZE, (Combination_Src+8)(DX), R8; \
	ADDQ   R11, R8

// TILE_IN_FRAME is the body of a back end's tile function. That function's frame holds tileCols entries and one spare
// entry, from which the shuffle tiles load an address that is not used.
//
// After a fault, the runtime walks the frame, and ends the process unless it is told which slots hold pointers.
// NO_LOCAL_POINTERS is safe, although the entries hold addresses, because the Combination keeps the sources alive.
#define TILE_IN_FRAME \
	NO_LOCAL_POINTERS; \
	MOVQ part+0(FP), DX; \
	MOVQ t+8(FP), R8; \
	LEAQ 15(SP), R11; \
	ANDQ $-16, R11; \
	CALL ·runTile<>(SB); \
	RETURN
